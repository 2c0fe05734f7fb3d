"""The orders in which a cursor visits a tree. They go on whatever is edited on the way."""

from __future__ import annotations

from . import _requests
from ._kernel import Kernel, current_kernel, remembering
from ._stored import Stored
from ._tree import CHILDREN, INDEX, NAME, PLACE, PRODUCT, SUM, Node

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ._tree import Form

HIDDEN = r"\ldots"
RELATIONS = (r"\equals", r"\arrow")


def nodes(origin: Node, name: str | None) -> Iterator[Node]:
    """Parents first. Each node is chosen before the last is edited, so new content is skipped."""
    node: Node | None = None if _is_empty(origin) else origin
    found = None
    while node is not None:
        is_visible = not node.is_removed and node.form[0] != HIDDEN
        if is_visible and (name is None or node.form[0] == name):
            if found is not None:
                yield found
                found = None
                # This node may have been edited meanwhile.
                if node.is_removed or name is not None and node.form[0] != name:
                    continue
            found = node
        if is_visible and not node.is_open:
            node.open()
        if is_visible and node.first is not None:
            node = node.first
            continue
        while node is not None and node is not origin and node.next is None:
            node = node.parent
        node = None if node is None or node is origin else node.next
    if found is not None:
        yield found


def still_there(listed: list[Node]) -> Iterator[Node]:
    return (node for node in listed if not node.is_removed)


def terms(node: Node) -> list[Node]:
    if node.form[NAME] == SUM:
        return node.children()
    is_part = node.parent is not None and node.parent.form[NAME] in (SUM, PRODUCT)
    is_no_term = node.form[NAME] == r"\equals" or node.form[PLACE] & INDEX or _is_empty(node)
    return [] if is_part or is_no_term else [node]


def factors(node: Node) -> list[Node]:
    if node.form[NAME] == PRODUCT:
        return node.children()
    return [] if _is_empty(node) else [node]


def arguments(node: Node) -> list[Node]:
    return [child for child in node.children() if not child.form[2] & INDEX]


def own_indices(node: Node) -> list[Node]:
    return [child for child in node.children() if child.form[2] & INDEX]


def components(node: Node) -> list[Node]:
    if node.form[NAME] != r"\components" or not arguments(node):
        raise RuntimeError("ExNode::components: node not a components node.")
    return arguments(node)[-1].children()


def indices(node: Node, only_free: bool, kernel: Kernel | None = None) -> list[Node]:
    """Own and inherited indices in written order, for each term of a sum."""
    name = node.whole()[NAME]
    # One group for each child. The terms of a sum repeat an index without making it a dummy.
    groups = []
    inherits = None
    for child in node.children():
        if child.form[PLACE] & INDEX:
            groups.append([child])
        elif len(child.form) > CHILDREN:
            kernel = kernel or current_kernel()
            if inherits is None:
                inherits = _inherits_indices(node.form, kernel)
            # Of a relation, Cadabra enters only a side that is a product, a sum or the like.
            if inherits or name in RELATIONS and _inherits_indices(child.form, kernel):
                groups.append(indices(child, only_free, kernel))
    if only_free and name != SUM and name not in RELATIONS:
        return _unpaired(groups, kernel)
    return [index for group in groups for index in group]


def _unpaired(groups: list[list[Node]], kernel: Kernel | None) -> list[Node]:
    """The indices that no other group has. Numbers and coordinates do not pair."""
    keyed = [
        (index, index.form[:PLACE] + index.form[CHILDREN:], at)
        for at, group in enumerate(groups)
        for index in group
    ]
    last_group = {key: at for _, key, at in keyed}
    paired = {key for _, key, at in keyed if at != last_group[key]}
    if paired:
        kernel = kernel or current_kernel()
    return [
        index
        for index, key, _ in keyed
        if key not in paired or kernel and _ask(_requests.is_value, index.form, kernel)
    ]


def _inherits_indices(form: Form, kernel: Kernel) -> bool:
    return form[NAME] in (SUM, PRODUCT) or _ask(_requests.inherits_indices, form, kernel)


def _ask(request: Callable[[Kernel, Stored], bool], form: Form, kernel: Kernel) -> bool:
    question = request, kernel._handle, form
    return remembering(question, lambda: request(kernel, Stored._of_form(form)))


def _is_empty(node: Node) -> bool:
    return node.form[NAME] == "" and len(node.whole()) == CHILDREN
