"""Keys of mappings that the form helps to fill in."""

from typing import Annotated

from pydantic import AfterValidator, Field

from sylvian.recipes.keys import Name, Names, by_label

SubjectName = Annotated[Name, Field(json_schema_extra={"choices": "subjects", "blank": "Subject"})]
BySubject = Annotated[dict[SubjectName, Names], AfterValidator(by_label)]
ConditionName = Annotated[
    Name, Field(json_schema_extra={"choices": "conditions", "blank": "Condition"})
]
