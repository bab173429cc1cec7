"""PDF, workbook, CSV and picture files from results."""
