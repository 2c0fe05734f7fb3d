"""An expression as linked nodes, which cursors can point at and edit without asking the engine.

A tree crosses the channel as a *form*: a tuple of the name, the coefficient, the place, and then
the form of each child. So `2 A_{m}` is `("A", 2, ARGUMENT, ("m", 1, LOWER))`.

Only the nodes that a cursor has entered are *opened*, and only the forms above an edit are rebuilt.
A removed node keeps its content and its links, so a cursor on it can still read it and move on.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Form = tuple[Any, ...]

# The parts of a form. The hottest loops write these as numbers.
NAME, COEFFICIENT, PLACE, CHILDREN = range(4)
# A place is one of the first three, plus the last for `f[x]`. `place & INDEX` tells an index.
ARGUMENT, LOWER, UPPER, INDEX, IN_SQUARE_BRACKETS = range(5)

EMPTY: Form = ("", 1, ARGUMENT)
SUM = r"\sum"
PRODUCT = r"\prod"


def with_part(form: Form, part: int, value: object) -> Form:
    return (*form[:part], value, *form[part + 1 :])


def depth(form: Form) -> int:
    """The number of levels below the top."""
    levels = 0
    level = [form]
    while level := [child for parent in level for child in parent[CHILDREN:]]:
        levels += 1
    return levels


class Node:
    """While `is_stale`, the children in `form` are out of date, and the linked ones are right."""

    __slots__ = (
        "first",
        "form",
        "is_open",
        "is_removed",
        "is_stale",
        "last",
        "next",
        "parent",
        "previous",
    )

    def __init__(self, form: Form, parent: Node | None, previous: Node | None = None) -> None:
        self.form = form
        self.parent = parent
        self.previous = previous
        self.next: Node | None = None
        self.first: Node | None = None
        self.last: Node | None = None
        self.is_open = len(form) == 3
        self.is_stale = False
        self.is_removed = False

    def whole(self) -> Form:
        """The form with all edits below this node."""
        if self.is_stale:
            # A loop, as a tree may be deeper than Python lets functions recurse.
            stale = [self]
            for node in stale:
                stale += [child for child in node.children() if child.is_stale]
            for node in reversed(stale):
                node.form = (*node.form[:CHILDREN], *[child.form for child in node.children()])
                node.is_stale = False
        return self.form

    def open(self) -> None:
        last = None
        for form in self.form[3:]:
            child = Node(form, self, last)
            if last is None:
                self.first = child
            else:
                last.next = child
            last = child
        self.last = last
        self.is_open = True
        if self.is_removed:
            self._mark_removed()

    def children(self) -> list[Node]:
        if not self.is_open:
            self.open()
        children = []
        child = self.first
        while child is not None:
            children.append(child)
            child = child.next
        return children

    def ancestry(self) -> list[Node]:
        """This node, its parent, and so on."""
        nodes = [self]
        while (parent := nodes[-1].parent) is not None:
            nodes.append(parent)
        return nodes

    def position(self) -> int:
        """How many siblings come before this node."""
        count = 0
        sibling = self.previous
        while sibling is not None:
            count += 1
            sibling = sibling.previous
        return count

    def _mark_removed(self) -> None:
        nodes = [self]
        for node in nodes:
            node.is_removed = True
            if node.is_open:
                nodes += node.children()

    def _take(self, form: Form) -> None:
        """Becomes `form`. The old children are removed, and the new ones not yet opened."""
        for child in self.children() if self.is_open else ():
            child._mark_removed()
        self.form = form
        self.first = self.last = None
        self.is_open = len(form) == CHILDREN
        self.is_stale = False

    def _join(self, left: Node | None, right: Node | None) -> None:
        """Makes neighbours of two children. `None` is an end of the row."""
        if left is None:
            self.first = right
        else:
            left.next = right
        if right is None:
            self.last = left
        else:
            right.previous = left


class Tree:
    """Python's copy of one expression. At most one of the two copies is newer than the other."""

    __slots__ = ("__weakref__", "is_edited", "is_outdated", "is_unclean", "root")

    def __init__(self, form: Form, is_unclean: bool, is_edited: bool = False) -> None:
        self.root = Node(form, None)
        # This copy is the newer one.
        self.is_edited = is_edited
        # The engine's is.
        self.is_outdated = False
        # It has been edited since its last clean-up, which the next algorithm makes up for.
        self.is_unclean = is_unclean

    def update(self, form: Form, is_unclean: bool) -> None:
        """Takes the engine's copy. Cursors stay where the old and the new have the same shape."""
        pairs = [(self.root, form)]
        for node, new in pairs:
            children = node.children() if node.is_open else []
            if children and len(children) == len(new) - CHILDREN and node.form[NAME] == new[NAME]:
                pairs += zip(children, new[CHILDREN:])
                node.form = new
                node.is_stale = False
            else:
                node._take(new)
        self.is_outdated = False
        self.is_unclean = is_unclean

    def set_part(self, node: Node, part: int, value: object) -> None:
        node.form = with_part(node.form, part, value)
        self._note_edit_below(node.parent)

    def replace(self, node: Node, form: Form) -> None:
        node._take(form)
        self._note_edit_below(node.parent)

    def insert(self, form: Form, parent: Node, before: Node | None) -> Node:
        """Adds a child in front of another, or else as the last."""
        if not parent.is_open:
            parent.open()
        node = Node(form, parent)
        node.is_removed = parent.is_removed
        parent._join(parent.last if before is None else before.previous, node)
        parent._join(node, before)
        self._note_edit_below(parent)
        return node

    def wrap(self, node: Node, name: str) -> Node:
        """Puts a new node where this one is, with this one as its only child."""
        form = (name, 1, node.form[PLACE])
        if node.parent is None:
            wrapper = self.root = Node(form, None)
        else:
            wrapper = self.insert(form, node.parent, node)
            node.parent._join(wrapper, node.next)
        node.parent = wrapper
        wrapper._join(None, node)
        wrapper._join(node, None)
        self.set_part(node, PLACE, ARGUMENT)
        return wrapper

    def erase(self, node: Node) -> None:
        """Erasing the top leaves the empty expression."""
        if node.parent is None:
            self.replace(node, EMPTY)
        elif not node.is_removed:
            node._mark_removed()
            node.parent._join(node.previous, node.next)
            self._note_edit_below(node.parent)

    def _note_edit_below(self, node: Node | None) -> None:
        self.is_edited = self.is_unclean = True
        while node is not None and not node.is_stale:
            node.is_stale = True
            node = node.parent
