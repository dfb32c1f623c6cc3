"""Scores as the lines of Markdown tables, and the targets that they miss."""

# Each column's heading, the figure of a `Tally` that it shows, and that figure's format.
MAIN_COLUMNS = [
    ("Missed", "missed", "d"),
    ("Needless sounds an hour", "needless_an_hour", ".1f"),
    ("95% alarmed within, s", "delay_95_s", ".1f"),
]
FURTHER_COLUMNS = [
    ("Late", "late", "d"),
    ("97% alarmed within, s", "delay_97_s", ".1f"),
    ("Longest delay, s", "longest_delay_s", ".1f"),
    ("Not warned of", "unwarned_share", ".0%"),
    ("Alarms an entry", "alarms_an_entry", ".2f"),
    ("Needless share of time", "needless_share", ".2%"),
]


def heading(columns):
    titles = ["Scene", "Entries", *(title for title, _, _ in columns)]
    return _line(titles) + "\n" + "|---" * len(titles) + "|"


def table_row(columns, row, score):
    figures = [
        f"{getattr(score.monitor, figure):{shape}} ({getattr(score.threshold, figure):{shape}})"
        for _, figure, shape in columns
    ]
    return _line([row.title, str(score.monitor.entries), *figures])


def missed_targets(row, tally):
    """A figure that could not be worked out is NaN, which meets no target."""
    return [
        f"{row.title}: {figure} is {getattr(tally, figure):.3g}, and may be at most {most}."
        for figure, most in row.at_most.items()
        if not getattr(tally, figure) <= most
    ]


def _line(cells):
    return f"| {' | '.join(cells)} |"
