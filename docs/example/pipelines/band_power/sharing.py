"""What a share link may show. Whatever is not declared is withheld."""

from sylvian.pipelines.accounting import methods_without_names
from sylvian.sharing.rules import Sharing
from sylvian.stages.cleaning.sharing import SHARING as CLEANING

SHARING = Sharing(
    group_tables=("tests",), subject_tables=("power",), methods=methods_without_names
).including(CLEANING)
