"""Results as files to hand on: a PDF, a workbook, tables, pictures and animations."""
