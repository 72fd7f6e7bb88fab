"""What a kind of case tells the reader."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Generic, TypeVar

from dfel_kit.tables.faults import Faults
from dfel_kit.tables.schema import TableSpec
from dfel_kit.tables.settings import Settings
from dfel_kit.tables.table import Table

Data = TypeVar("Data")


class Schema(ABC, Generic[Data]):
    """A kind's tables and settings. `Data` is its frozen, validated form of a case."""

    kind: ClassVar[str]
    title: ClassVar[str]
    settings: ClassVar[type[Settings]]
    tables: ClassVar[tuple[TableSpec, ...]]
    main_table: ClassVar[str] = ""  # the table that can be a whole case, with no other beside it

    @property
    @abstractmethod
    def specs(self) -> tuple[TableSpec, ...]:
        """Every table that a case may have."""

    @abstractmethod
    def build(self, settings: Any, tables: Mapping[str, Table], faults: Faults) -> Data:
        """Report what the table declarations cannot check, and return the frozen data."""
