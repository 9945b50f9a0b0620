"""The choice of a table's language."""

import pytest

from beatpath.pipeline.ingest.vocabulary.language import choose_vocabulary


def language(header, cells=""):
    return choose_vocabulary(header.split("|"), cells.split("|")).name


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Timestamp|First choice|Second choice", ""),
        ("Timestamp|Sort the talks that you would hold, per the data [Oak]|Which course is best? [Elm]", ""),
        ("Rank the leagues [La Liga]|Rank the leagues [Premier]|Rank the leagues [Copa Sur]", ""),
        ("Voter|Alder|Oak|Elm", "1|2|3"),
        ("Voter|Ronda|Kamp|Stella", ""),
        ("Andre|Val|Stella|Ronda|Bianco|Winter", ""),
        ("Anna Schwarz|Bob Weiss|Hans Richter|Eva Wahl|Primo Conti|Lena van Kamp|Tom Mannheim", ""),
        ("Pollster|Roster|Finalist|Retired|Media", ""),
        ("RowNumber|BoxPosition|VoteCollectionPointId", ""),
        ("Course 1|Course 2|Voter", ""),
        ("A|B", "Andre|Stella|God of War|Quinto|Ann Stern|Ida Wahl"),
    ],
)
def test_english_words_and_names_choose_no_other_language(header, cells):
    assert language(header, cells) == "English"


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Timestamp|Erstwunsch|Zweitwunsch", "", "German"),
        ("Timestamp|Deine Punkte [Oak]|Deine Punkte [Elm]", "", "German"),
        ("Start time|Bewerte [The Oak]|Bewerte [The Elm]", "", "German"),
        ("Voter|Gewicht|Oak|Elm", "", "German"),
        ("Date|Heimteam|Gastteam", "", "German"),
        ("Date|Casa|Fora|Score", "", "Portuguese"),
        ("Timestamp|Navn|Alder|Oak", "", "Danish"),
        ("Alder|Oak|Elm", "", "Danish"),
        ("Voter|Röster|Oak", "", "Swedish"),
        ("Timestamp|Oak|Elm", "gut|schlecht", "German"),
        ("Timestamp|Oak|Elm", "1te Wahl|2te Wahl", "German"),
        ("Oak|Elm", "第1希望|第2希望", "Japanese"),
    ],
)
def test_little_of_another_language_is_enough(header, cells, expected):
    assert language(header, cells) == expected
