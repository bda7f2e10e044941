"""What imports do in a child process, where a bad file can harm nothing. No Django here."""

import json
import logging
import traceback
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from sylvian.errors import InputError
from sylvian.io.dataset import is_bystander, open_group
from sylvian.io.grouping import FileGroup
from sylvian.io.inputs import Input
from sylvian.io.readers import OpenQuestionError
from sylvian.pipelines import get_pipeline

logger = logging.getLogger("sylvian.imports")


def read_groups(groups: list[dict[str, Any]]) -> None:
    """Write each outcome to its own file, so that a crash loses only the group it is reading."""
    for each in groups:
        group = FileGroup.model_validate(each["group"])
        try:
            source = open_group(Path(each["folder"]), group, each["options"])
            outcome: dict[str, Any] = {"source": source.model_dump(mode="json")}
        except OpenQuestionError as error:
            question = {"option": error.option, "choices": error.choices}
            outcome = {"error": str(error), "question": question}
        except InputError as error:
            outcome = {"error": str(error), "bystander": is_bystander(group, error)}
        except Exception as error:
            traceback.print_exc()
            outcome = {"error": f"The file cannot be read ({type(error).__name__}: {error})."}
        draft = Path(each["outcome"] + ".partial")
        draft.write_text(json.dumps(outcome), encoding="utf-8")
        draft.rename(each["outcome"])
        logger.info("Read %s.", group.main)


def read_again(source: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    stored = Input.model_validate(source)
    labels = stored.model_dump(
        include={"format", "subject", "session", "task", "run", "empty_room"}
    )
    group = FileGroup(files={file.path: file.role for file in stored.files}, **labels)
    return open_group(stored.folder, group, options).model_dump(mode="json")


def simulate(pipeline: str, out: str) -> None:
    resolve_name(get_pipeline(pipeline).simulator)(Path(out))
