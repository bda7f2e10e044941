"""How a result shows itself in a notebook."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

_MOST_SHOWN = 6


def as_html(
    summary: Mapping[str, Any], provenance: Mapping[str, Any], tables: list[str], arrays: list[str]
) -> str:
    """It sets no colours, so it suits any notebook's theme. Every label is escaped."""
    n = summary.get("n_subjects") or len(summary["subjects"])
    about = [
        *["simulated data"] * summary["simulated"],
        f"{n} subject{'s' * (n != 1)}",
        f"made on {provenance['created'][:10]} by Sylvian {provenance['versions']['sylvian']}",
    ]
    findings = [
        f"<b>{escape(' · '.join(str(v) for key, v in each.items() if key != 'sentence'))}</b><br>"
        + escape(each["sentence"])
        for each in summary["findings"]
    ]
    parts = [
        f"<p><b>{escape(summary['analysis'].capitalize())}</b> · {escape(' · '.join(about))}</p>",
        _listed(findings[:_MOST_SHOWN]),
        _folded("more finding", findings[_MOST_SHOWN:]),
        _folded("warning", [escape(warning) for warning in summary["warnings"]]),
        _names(".table(name)", tables),
        _names(".arrays(name)", arrays),
        "<p>Also <code>.methods</code>, <code>.recipe</code>, <code>.summary</code> and "
        "<code>.provenance</code></p>",
    ]
    return f"<div>{''.join(parts)}</div>"


def _listed(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"


def _folded(noun: str, items: list[str]) -> str:
    title = f"{len(items)} {noun}{'s' * (len(items) > 1)}"
    return f"<details><summary>{title}</summary>{_listed(items)}</details>" if items else ""


def _names(call: str, names: list[str]) -> str:
    return f"<p><code>{call}</code>: {escape(', '.join(names))}</p>" if names else ""
