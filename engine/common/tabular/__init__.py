"""Tables as loggers, programs and people write them: the header is recognised, and the cells become numbers."""

from engine.common.tabular.source import read_content
from engine.common.tabular.table import DataTable, parse_table, read_table

__all__ = ["DataTable", "parse_table", "read_content", "read_table"]
