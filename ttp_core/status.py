"""How a run can end. A stopped run says why, and keeps its best bound."""

from typing import Literal

Status = Literal["optimal", "infeasible", "unbounded", "stopped"]
