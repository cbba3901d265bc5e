"""The `macsim` command. Each subcommand is a module of `macsim.commands`."""

import sys
from typing import Annotated

import typer

from macsim.commands import app, backtest, cache, fit, paper, read, report, run, stress, sweep
from macsim.errors import InputError
from macsim.version import __version__

BAD_INPUT = 2

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
cli.command()(app.app)
cli.command()(run.run)
cli.command()(sweep.sweep)
cli.command()(stress.stress)
cli.command()(paper.paper)
cli.command()(read.read)
cli.command()(fit.fit)
cli.command()(backtest.backtest)
cli.command()(report.report)
cli.command()(cache.cache)


@cli.callback(invoke_without_command=True)
def _macsim(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Plan migrant accommodation centres. With no command, opens the dashboard."""
    if version:
        typer.echo(f"macsim {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        app.app()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe may have no code for a Greek name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="macsim")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(BAD_INPUT)
