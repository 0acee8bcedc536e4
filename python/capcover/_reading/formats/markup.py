"""XML through expat, a few elements at a time. A document that declares entities is refused."""

from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from capcover._reading.formats.limits import check_depth
from capcover.errors import InputError

_CHUNK = 2**16


def elements(
    xml: str | bytes, name: str, tags: Collection[str]
) -> Iterator[tuple[Element, tuple[Element, ...]]]:
    """Yield each outermost element with one of these tags, whole, and its bare ancestors.

    Tags lose their prefixes, which attributes keep. Prefixes that were never declared do no harm.
    """
    parser = expat.ParserCreate()
    parser.buffer_text = True
    opened: list[Element] = []
    found: list[tuple[Element, tuple[Element, ...]]] = []
    builder, kept_from = TreeBuilder(), -1

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal builder, kept_from
        tag = tag.rpartition(":")[2]
        if kept_from < 0 and tag in tags:
            builder, kept_from = TreeBuilder(), len(opened)
        opened.append((Element if kept_from < 0 else builder.start)(tag, attributes))
        check_depth(name, len(opened))

    def end(_: str) -> None:
        nonlocal kept_from
        element = opened.pop()
        if kept_from >= 0:
            builder.end(element.tag)
        if kept_from == len(opened):
            found.append((element, tuple(opened)))
            kept_from = -1

    def text(piece: str) -> None:
        if kept_from >= 0:
            builder.data(piece)

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{name} declares XML entities, which are never expanded")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    for at in range(0, len(xml) + 1, _CHUNK):
        try:
            parser.Parse(xml[at : at + _CHUNK], at + _CHUNK > len(xml))
        except expat.ExpatError as error:
            raise InputError(f"{name} is not well-formed XML: {error}") from None
        yield from found
        found.clear()
