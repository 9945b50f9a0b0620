"""All the numbers by which a table is understood: the points that each signal gives a reading, and the thresholds.

A reading's score is the sum of its signals' points. A test that only asks for "more than half" has no entry here.
"""

from typing import NamedTuple


class Signal(NamedTuple):
    """Something that speaks for a reading, or against it. `reason` has a `{}` for each detail."""

    points: int
    reason: str


# The scale of points.
NAMED = 6  # a reading with this many has column names that say what the table is
CLOSE = 2  # a reading that is at most this far behind the best is its rival
WORTH_A_MESSAGE = 4  # with fewer, games that have no result are too common to mention
WORTH_PROPOSING = 2  # with fewer, entrants in rows are not proposed

# Against the second of two readings that are otherwise alike.
LESS_LIKELY = Signal(-CLOSE, "{}")
AS_LIKELY = Signal(0, "{}")

# A row for each ballot.
RACES_GIVEN = Signal(6, "the options say so")
RACES_NAMED = Signal(6, "the columns are named by question, rank or candidate")
RANKING_NAMED = Signal(6, "a column is named as a ranking")
RANKINGS_IN_CELLS = Signal(5, "a column's cells list the same names in different orders")
TWO_NUMBERED_NAMES = Signal(5, "two columns of names are numbered")
RANKS_HOLD_NUMBERS = Signal(5, "the columns are named as ranks, but hold numbers, which may be candidates' ids")
ONE_RANK_HOLDS_NUMBERS = Signal(2, RANKS_HOLD_NUMBERS.reason)  # one such column is more likely a candidate
CLEAN_RANKS = Signal(4, "the columns hold ranks")
RANKS_OR_RATINGS = Signal(3, "the columns hold ranks or ratings")
CANDIDATES_GIVEN = Signal(3, "the candidates' columns were given")
PARTS_CONTESTS = Signal(0, "each voter stands once for each value of column {}")

# A row for each mark.
MARKS_NAMED = Signal(7, "columns are named for ballot, candidate and rank")
COLUMN_PARTS_BALLOTS = Signal(6, "column {} parts the ranks into ballots")
VOTERS_REPEAT = Signal(5, "each voter has several rows")
MARKS_WITHOUT_BALLOT = Signal(3, "columns are named for candidate and rank")
SINGLE_MARKS = Signal(2, "each ballot would have a single mark")

# A row for each entrant.
BALLOTS_NUMBERED = Signal(6, "the columns are numbered like ballots")
RANKS_DOWN_NUMBERED_COLUMNS = Signal(6, "the ranks run down the columns, and not along the rows")
RANKS_DOWN_COLUMNS = Signal(5, RANKS_DOWN_NUMBERED_COLUMNS.reason)
BALLOTS_OR_OPTIONS_NUMBERED = Signal(5, "the columns may be numbered like ballots")
ENTRANTS_NAMED = Signal(4, "column {} is named for entrants")
ENTRANT_ROWS_GIVEN = Signal(3, "the options say so")
PLAYERS_NAMED = Signal(2, ENTRANTS_NAMED.reason)  # players and teams often vote
DISTINCT_NAMES = Signal(2, "a column holds distinct names")
VOTERS_NAMED = Signal(-4, "column {} is named for voters")
RANKS_ALONG_ROWS = Signal(-4, "the ranks run along the rows")

# A row for each game: its sides.
SIDES_GIVEN = Signal(4, "the sides were given")
SIDES_NAMED = Signal(4, "two columns are named for the sides")
TEAM_NAMED_TWICE = Signal(4, "two columns are named for a team")
SIDES_NAMED_ALIKE = Signal(4, "two columns of names are named alike, as are two of scores")
SIDES_IN_OUTCOME = Signal(4, "column {} names the columns of the sides")
SIDES_HOLD_NUMBERS = Signal(3, "two columns are named for the sides, and hold numbers")
SHARED_NAMES = Signal(2, "two columns hold the same names")
TWO_TEXT_COLUMNS = Signal(2, "two columns hold names")
SIDES_HOLD_FLAGS = Signal(1, "two columns are named for the sides, but hold flags")
SECOND_SIDES = Signal(-CLOSE, "another pair of columns could name the sides")
SIDES_REPEATED = Signal(-CLOSE - 1, SECOND_SIDES.reason)  # as ids or abbreviations

# A row for each game: its result.
RESULT_GIVEN = Signal(4, "the {} given")
SCORE_NAMED = Signal(4, "columns are named as the score")
SCORE_NAMED_BY_SIDE = Signal(4, "columns hold the score")
SETS_IN_COLUMNS = Signal(4, "each set has a column")
WINNER_FIRST = Signal(4, "the first side is the winner")
WINNER_STATED = Signal(4, "column {} says who won")
SCORE_UNNAMED = Signal(3, SCORE_NAMED_BY_SIDE.reason)
SCORE_UNREADABLE = Signal(2, "a column is named as the score")
PERIODS_IN_COLUMNS = Signal(2, "each period has a column")
RESULT_BESIDE_TEXTS = Signal(2, "a result stands beside them")  # of any kind, where the sides are only guessed
NUMBERS_BESIDE_SIDES = Signal(3, "the only two columns of numbers stand beside the sides")
TWO_NUMBERS = Signal(2, "two columns of numbers may be the scores")
NUMBERS_BESIDE_NAMED_SIDES = Signal(0, TWO_NUMBERS.reason)  # names that tell the sides would tell a score too

# A row for each team in each game.
TEAM_ROWS_NAMED = Signal(7, "columns are named for a team, and for its game or opponent")
TEAMS_ARE_NUMBERS = Signal(-1, "the teams are numbers")

# Entrants down the side.
SCORES_AROUND_DIAGONAL = Signal(9, "scores stand around an empty diagonal")
SAME_ENTRANTS_BOTH_WAYS = Signal(9, "the rows and the columns are the same entrants")
ROUNDS_NAME_OPPONENTS = Signal(9, "each round's cells name an opponent and a result")
BARE_SQUARE = Signal(7, "the table is square, and its diagonal is 0")
VOTERS_ARE_CANDIDATES = Signal(4, "the voters are the candidates")

# Thresholds for any column. Each share is of its filled cells, or of the rows.
FEWEST_ROWS = 3  # in which a pattern is more than chance
HOLDS_KIND = 0.5  # with this share of dates, say, it is a column of dates
NEARLY_ALL = 0.9
ALL_DISTINCT = 0.8  # with more distinct cells than this share, they are ids or times, and no candidates
ROWS_FOR_IDS = 5
BALLOTS_OF_A_VOTER = 3  # a column names no voters if most of its values stand more often than this
IN_SEQUENCE = 0.8  # of the rows have the number after that of the row above, in a column of row numbers
ROWS_THAT_COUNT_UP = 6  # 1 to 6 are row numbers, but 1 to 5 may be counts
MOST_COLUMNS_COMPARED = 40  # where each is tried against all others
SHARED_POOL = 0.3  # of the names of one column stand in another, if they draw on one pool
FEW_VALUES = 24  # of a column with no more, the sample has each one, wherever in the table it stands
MOST_COLUMNS_SURVEYED = 200  # for such values

# Thresholds for ballots. A ballot is clean if it runs 1, 2, 3.
CLEAN_BALLOTS = 0.8  # the share that makes the numbers ranks
CLEAN_WITHOUT_ZEROS = 0.7  # the same, for reading 0 as no rank
CLEAN_ONE_WAY = 0.5  # the same, for telling whether the ballots are rows or columns
SOUND_BALLOTS = 0.9  # with a row for each mark, the share that name each candidate once
FLAWED_BY_ONE_COLUMN = 0.2  # from this share of flawed ballots on, an odd column is looked for
FILLS_GAPS = 0.25  # a column whose numbers fill the gaps of so many ballots is a candidate
LETTERED_CANDIDATES = 10  # among so many single letters, `N` is a candidate and no count
CELLS_FOR_RECURRENCE = 11  # among so many marks, some name must stand twice
LONGEST_SLIP = 6  # characters of a mistyped rank
SHARES_TOLERANCE = 0.05  # within which weights only repeat the counts as shares

# Thresholds that tell ratings from ranks.
HIGH_MARKERS = (99, 999, 9999)  # what surveys write for no answer
LONGEST_SCALE = 10
BALLOTS_FOR_A_SCALE = 10
WITHOUT_A_FIRST = 0.25  # of the ballots have no 1
TIED_ON_A_SCALE = 0.25  # of the ballots have a tie, where there are zeros
OFTEN_TIED = 0.3  # the same, where there are none
GAPS_OF_POINTS = 0.8  # of the ballots skip a number

# Thresholds of the checks on a reading.
MOST_COLUMNS_CHECKED = 60  # of the unused ones
BAD_ROWS = 0.1  # with more, a reading is not advised
MOST_ENTRANTS_IN_SUMMARY = 200
SHARE_A_SCALE = 0.75  # of the columns reach the same highest number, if they are ratings
RECURRING = 0.5  # with no more distinct cells than this share, a column's names recur
FEW_MARKED_ROWS = 0.1  # the most that one value of a column sets apart from all others
MOST_VALUES_IN_A_FLAG = 4
SINGLE_BALLOTS = 0.75  # of the contests have one ballot, if voters were taken for contests

# Thresholds for games.
SIDES_AGREE = 0.1  # the most rows in which two sides have one name
PARTNER_IS_A_SIDE = 0.05  # the same, for a column of partners
POOLS_DIFFER = 0.1  # two pairs of sides whose numbers of names differ by no more have the same entrants
NUMBERS_BESIDE_TEXTS = 3  # the most columns of numbers beside two of text that are guessed to be sides
HIGHEST_GUESSED_SCORE = 500  # a column that is usually higher holds attendances or the like
MOST_LEAGUE_POINTS = 5  # for one game
SCORE_AGAINST_WINNER = 0.1  # points that contradict the stated winner more often are no score
ROUND_TIMES = 0.8  # of the cells are like 15:30, in a column of kick-off times
WIDE_WINS_IN_OVERTIME = 0.25  # with more wins by two or more, a column does not mark overtime
DISTINCT_GAME_IDS = 0.4  # two rows to a game make a half
ROWS_FOR_OWN_CLUB = 6
ROWS_WITH_PLAYER = 0.7  # in a cross-table
LONGEST_VENUE = 7  # characters, as in `neutral`
