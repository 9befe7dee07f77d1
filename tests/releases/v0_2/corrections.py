"""Corrections that run through many released figures. Each undoes just what it may change."""


def undone(old, new):
    """`new` as plain data, with the released figures back wherever a correction explains them."""
    if isinstance(old, list) and isinstance(new, list):
        new = [row for row in new if not (isinstance(row, dict) and _is_added_vcg(row))]
        return [undone(*pair) for pair in zip(old, new, strict=False)] + new[len(old) :]
    if not isinstance(old, dict) or not isinstance(new, dict):
        return new
    if _is_table(old) and _is_table(new):
        rows = undone(_rows(old), _rows(new))
        return {column: [row[column] for row in rows] for column in new}
    return {key: undone(old.get(key), value) for key, value in new.items()}


def _is_added_vcg(row):
    """A design with a reserve stood beside a VCG without one. It now has its own as well."""
    return str(row.get("design")).startswith("VCG (")


def _is_table(data):
    columns = list(data.values())
    return bool(columns) and all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns)


def _rows(table):
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
