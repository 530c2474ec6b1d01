import pytest

from reorder_plugin import ReorderError
from reorder_plugin.corpora.folder import CorpusFolder


def test_the_languages_come_from_the_name_of_the_folder_or_from_the_user(synthetic):
    assert CorpusFolder.find(synthetic).source == "en"
    assert CorpusFolder.find(synthetic, "ja-en").source == "ja"
    with pytest.raises(ReorderError, match="two languages"):
        CorpusFolder.find(synthetic, "de-en")
