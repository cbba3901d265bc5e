"""Reading the tables that people upload, and fitting a forecast to arrival history."""
