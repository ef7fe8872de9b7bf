"""What a column and a table declare about themselves."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import polars as pl

SqlType = Literal["VARCHAR", "VARCHAR[]", "DOUBLE", "INTEGER", "BIGINT", "UTINYINT", "BOOLEAN", "DATE", "TIMESTAMP"]

INDEX_UNIT = "g CO2/(t·nm)"


@dataclass(frozen=True)
class Column:
    name: str
    sql_type: SqlType
    meaning: str
    unit: str = ""

    @property
    def comment(self) -> str:
        return f"{self.meaning} [{self.unit}]" if self.unit else self.meaning


def interval(name: str, sql_type: SqlType, unit: str = "", method: str = "confidence") -> tuple[Column, Column]:
    return (
        Column(f"{name}_low", sql_type, f"Lower end of the {method} interval of {name}", unit),
        Column(f"{name}_high", sql_type, f"Upper end of the {method} interval of {name}", unit),
    )


@dataclass(frozen=True)
class Table:
    """A stored table or a view."""

    name: str
    meaning: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def pick(self, *names: str) -> tuple[Column, ...]:
        by_name = {column.name: column for column in self.columns}
        return tuple(by_name[name] for name in names)

    def frame_schema(self) -> "pl.Schema":
        # Imported here so that commands which only query start fast.
        import polars as pl

        types: dict[SqlType, pl.DataType] = {
            "VARCHAR": pl.String(),
            "VARCHAR[]": pl.List(pl.String),
            "DOUBLE": pl.Float64(),
            "INTEGER": pl.Int32(),
            "BIGINT": pl.Int64(),
            "UTINYINT": pl.UInt8(),
            "BOOLEAN": pl.Boolean(),
            "DATE": pl.Date(),
            "TIMESTAMP": pl.Datetime("us"),
        }
        return pl.Schema({column.name: types[column.sql_type] for column in self.columns})

    def empty_frame(self) -> "pl.DataFrame":
        return self._empty_frame.clone()

    @cached_property
    def _empty_frame(self) -> "pl.DataFrame":
        return self.frame_schema().to_frame()


@dataclass(frozen=True)
class Part:
    """What one module adds to the database."""

    shown_as_stored: tuple[Table, ...] = ()
    stored_only: tuple[Table, ...] = ()
    # Views with a query of the same name in store/views. One may read those listed before it.
    derived: tuple[Table, ...] = ()
