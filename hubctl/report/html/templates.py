"""The HTML templates beside this file, with every value escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

_ENVIRONMENT = Environment(
    loader=PackageLoader("hubctl.report.html", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render_html(template: str, **values: Any) -> str:
    """The HTML that a template gives for some values."""
    return _ENVIRONMENT.get_template(template).render(**values)
