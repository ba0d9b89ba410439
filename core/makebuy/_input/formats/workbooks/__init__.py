"""Workbooks (xlsx, xlsb, xls, ods). Formulas give their saved values and are never run."""

from makebuy._input.formats.workbooks.opening import read_workbook

__all__ = ["read_workbook"]
