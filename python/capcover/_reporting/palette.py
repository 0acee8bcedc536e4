"""The groups' colours, the same on maps and in pictures."""

# Neighbouring groups have neighbouring numbers, so neighbouring entries differ most.
_COLOURS = (
    *("#2f6fba", "#ee7f1b", "#2e9e57", "#d63b3b", "#8a5cc2", "#0fa3b1"),
    *("#c9a20a", "#d9569f", "#6b8e23", "#3b4a9e", "#a0572f"),
)
UNSERVED_COLOUR = "#111111"
EXISTING_COLOUR = "#6a737d"
"""The fill of an antenna that is already there. Its outline is its group's."""
SITE_COLOURS = {"build": "#d63b3b", "used": "#22272e", "existing": "#22272e", "unused": "#c4c9cf"}


def colour(group: int) -> str:
    """Give a group's colour as #rrggbb."""
    return _COLOURS[group % len(_COLOURS)]
