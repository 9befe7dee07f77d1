"""A report's HTML, with its figures inside it."""

import base64

import jinja2
from matplotlib.figure import Figure

from sim.views.drawing.figures import as_png
from sim.views.pages.page import Making, Page
from sim.views.text.listings import worth_showing


def rendered(page: Page, making: Making) -> bytes:
    templates = jinja2.Environment(loader=jinja2.PackageLoader("sim.views.pages"), autoescape=True)
    html = templates.get_template("report.html").render(
        page=page,
        making=making,
        figures={caption: _as_address(figure) for caption, figure in page.figures.items()},
        listings=[listing.shortened(250) for listing in worth_showing(page.listings, details=True)],
    )
    return html.encode(errors="backslashreplace")  # a file's name need not be Unicode


def _as_address(figure: Figure) -> str:
    return "data:image/png;base64," + base64.b64encode(as_png(figure)).decode()
