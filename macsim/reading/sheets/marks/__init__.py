"""What calamine leaves out of a workbook: percent formats, errors and formulas with no value.

These modules run in the guarded process, so they import only the standard library.
"""
