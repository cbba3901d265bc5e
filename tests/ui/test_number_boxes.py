from streamlit.testing.v1 import AppTest

from macsim.paths import ROOT

SCRIPT = """
import streamlit as st
from macsim.language import choice
from macsim.ui.number_boxes import number_box, optional_number_box

with choice.using(st.session_state["code"]):
    st.session_state["read"] = (
        number_box("People", 0, 100_000, 4300, key="people", persist_state="session"),
        optional_number_box("Price", 0.0, 1e6, 1.125, key="price"),
    )
"""


def drawn(code):
    app = AppTest.from_string(SCRIPT, default_timeout=60)
    app.session_state["code"] = code
    return app.run()


def test_greek_boxes_show_and_take_greek_numbers():
    app = drawn("el")
    assert [box.value for box in app.text_input] == ["4.300", "1,125"]
    assert app.session_state["read"] == (4300, 1.125)
    app.text_input[0].set_value("8.720")
    assert app.text_input[1].set_value("0,5").run().session_state["read"] == (8720, 0.5)
    assert app.text_input[1].set_value(" ").run().session_state["read"] == (8720, None)


def test_a_refused_number_is_said_and_the_last_one_stays():
    app = drawn("el").text_input[0].set_value("8.720").run()
    app.text_input[0].set_value("8,720").run().run()
    assert app.session_state["read"][0] == 8720
    assert "Δώστε ακέραιο" in app.error[0].value


def test_what_was_typed_outlasts_a_change_of_language():
    app = drawn("en").number_input[0].set_value(5000).run()
    app.session_state["code"] = "el"
    assert app.run().text_input[0].value == "5.000"
    app.text_input[0].set_value("6.000")
    app.text_input[1].set_value("").run()
    app.session_state["code"] = "en"
    assert app.run().run().session_state["read"] == (6000, None)
    assert app.number_input[0].proto.default == 6000
    app.number_input[0].set_value(7).run()
    app.session_state["code"] = "el"
    assert app.run().session_state["read"][0] == 7


def test_no_page_draws_a_browsers_own_number_box():
    sources = [*ROOT.glob("pages/*.py"), *ROOT.glob("macsim/ui/**/*.py")]
    drawing = [path.name for path in sources if ".number_input(" in path.read_text("utf-8")]
    assert drawing == ["number_boxes.py"]
