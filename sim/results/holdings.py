"""Who holds each resource at the end of a round."""

import pandas as pd


def holders(sales: pd.DataFrame, resales: pd.DataFrame) -> pd.DataFrame:
    """For each row of `sales`, the `holder` after any resale, and the `price` that it paid."""
    keys = ["round", "resource"]
    if resales.empty:  # the merge is slow, and the dashboard asks at every step
        return sales[keys].assign(holder=sales["winner"], price=sales["price"], resold=False)
    bought = resales.dropna(subset="winner")
    resold = sales[keys].merge(bought, on=keys, how="left").set_index(sales.index)
    kept = resold["winner"].isna()
    return sales[keys].assign(
        holder=sales["winner"].where(kept, resold["winner"]),
        price=sales["price"].where(kept, resold["price"]),
        resold=~kept,
    )
