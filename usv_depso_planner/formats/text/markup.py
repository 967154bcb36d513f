"""XML, read without entities or links. Tags lose their namespace, which files often get wrong."""

import io
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, indent, tostring
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from ...errors import InputError
from ...limits import MAX_NESTING
from .documents import TOO_DEEP

_WHERE = "@where"


class _Builder(ContentHandler):
    """Builds a tree whose elements know their line."""

    def __init__(self, blank_lines: int) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self.depth = 0
        self.blank_lines = blank_lines
        self.locator = Locator()

    def setDocumentLocator(self, locator: Locator) -> None:
        self.locator = locator

    def line(self, number: int | None) -> str:
        return f"line {(number or 1) + self.blank_lines}"

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(TOO_DEEP)
        place = {_WHERE: self.line(self.locator.getLineNumber())}
        self.tree.start(name.rpartition(":")[2], dict(attrs.items()) | place)

    def endElement(self, name: str) -> None:
        self.depth -= 1
        self.tree.end(name.rpartition(":")[2])

    def characters(self, content: str) -> None:
        self.tree.data(content)


def load_xml(text: str) -> Element:
    from defusedxml import DefusedXmlException, sax

    body = text.lstrip()
    builder = _Builder(text.count("\n", 0, len(text) - len(body)))
    try:
        sax.parse(io.StringIO(body), builder)
    except SAXParseException as error:
        place = builder.line(error.getLineNumber())
        raise InputError(f"{place}: it is not valid XML: {error.getMessage()}") from None
    except DefusedXmlException:
        raise InputError("it declares XML entities or links a DTD, which is never read") from None
    return builder.tree.close()


def where(element: Element) -> str:
    return element.attrib[_WHERE]


def add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = text


def dump_xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
