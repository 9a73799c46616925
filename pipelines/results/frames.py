"""Results with a row for each unit, which are too long to make an object of every row."""

from dataclasses import dataclass

import polars as pl

from pipelines.results.rows import TypedRow, columns_of


@dataclass(frozen=True)
class RowFrame:
    """Many rows of one result, in a frame that must have exactly the declared columns."""

    declared: type[TypedRow]
    frame: pl.DataFrame

    def __post_init__(self) -> None:
        types = {column.name: column.python_type for column in columns_of(self.declared)}
        view = self.declared.view
        if missing := types.keys() - self.frame.columns:
            raise TypeError(f"the frame of {view} lacks {', '.join(sorted(missing))}")
        for name, dtype in self.frame.schema.items():
            if name not in types:
                raise TypeError(f"{view} has no column {name}")
            if dtype.to_python() is not types[name]:
                raise TypeError(f"{view}.{name} must be {types[name].__name__}, not {dtype}")
