"""Files whose end is missing. None may pass as a shorter recording without a word."""

from pathlib import Path

from sylvian.errors import InputError
from sylvian.io.options import TruncationOptions


def cut_short(path: Path) -> InputError:
    return InputError(f"{path.name} is cut short: its end is missing. Copy it again.")


def refuse_or_warn(
    path: Path, evidence: str, options: TruncationOptions, warnings: list[str]
) -> None:
    """For formats whose start is still good when a crash has cost them their end."""
    fault = f"{path.name} is cut short: {evidence}."
    if not options.allow_truncated:
        raise InputError(
            f"{fault} Copy it again. If no more of it exists, set the reader option "
            "allow_truncated."
        )
    warnings.append(f"{fault} What is there is read.")
