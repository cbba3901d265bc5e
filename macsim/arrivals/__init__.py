"""A series of counts, fitting a forecast to it, and drawing futures from one."""
