"""Templates. Values that go into a page are escaped."""

from functools import cache

import jinja2


@cache
def _environment(package: str) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(package: str, template: str, /, **values: object) -> str:
    """A template in a package's folder `templates`."""
    return _environment(package).get_template(f"{template}.j2").render(values)
