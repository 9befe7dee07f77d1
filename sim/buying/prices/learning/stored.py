"""The base of everything that a model's file holds."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Variance = Annotated[float, Field(ge=0)]


class Stored(BaseModel):
    """Plain data that never changes, and is checked when it is read back."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
