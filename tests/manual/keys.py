"""The manual's tables of keys, from the JSON Schema."""

from signalk_radsafe.config.json_schema import json_schema

TABLES = {
    "The boat": (None, ""),
    "Radars": ("Radar", "A radar needs `position`, and at least one of `model`, `safe_distance` and `spec`."),
    "Zones": (
        "Zone",
        "A zone needs `box` or `cylinder`. It is the space that bodies take up, from the floor to head height.",
    ),
    "People": ("Person", "Anyone who appears at `crew.<id>.position` is watched, listed or not."),
    "MQTT": ("Mqtt", "These keys go under `mqtt`. A broker is connected only if something uses it."),
    "Signals": (
        "Sensor",
        "These keys go under `state`, `powered`, `occupied_when` and `available`. With no test, `true`, 1, `on` and "
        "`transmit` are true, and `false`, 0, `off` and `standby` are false. In a zone, any count above 0 is true. "
        "Anything else is [unknown](signals.md).",
    ),
}
DESCRIBED_ELSEWHERE = {
    "Position",
    "Broker",
    "RadarSignal",
    "Availability",
    *(each for each, _ in TABLES.values()),
}
START = f"## {next(iter(TABLES))}\n"


def found_in(schema, word):
    """Each value of that word, among the forms that a key may take."""
    if word in schema:
        yield schema[word]
    for each in [*schema.get("anyOf", ()), *filter(None, map(schema.get, ("items", "additionalProperties")))]:
        yield from found_in(each, word)


def rows(section, before=""):
    for key, schema in section["properties"].items():
        meaning = schema["description"]
        choices = [
            f"`{each}`" for words in found_in(schema, "enum") for each in words if isinstance(each, str)
        ]
        if len(choices) > 1:
            meaning += f" Choose from {', '.join(dict.fromkeys(choices))}."
        if default := schema.get("default"):
            meaning += f" The default is `{str(default).lower() if default is True else default}`."
        yield f"| `{before}{key}` | {meaning} |"
        for name in dict.fromkeys(each.rpartition("/")[2] for each in found_in(schema, "$ref")):
            if name not in DESCRIBED_ELSEWHERE:
                yield from rows(json_schema()["definitions"][name], f"{before}{key}.")


def with_the_keys(page):
    tables = []
    for heading, (name, lead) in TABLES.items():
        section = json_schema()["definitions"][name] if name else json_schema()
        table = "\n".join(["| Key | Meaning |", "|---|---|", *rows(section)])
        tables.append("\n\n".join(filter(None, [f"## {heading}", lead, table])))
    return page.partition(START)[0] + "\n\n".join(tables) + "\n"
