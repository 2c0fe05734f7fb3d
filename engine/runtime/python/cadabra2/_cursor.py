"""A cursor, which reads and edits an expression node by node. Scripts know it as `ExNode`."""

from __future__ import annotations

import marshal

import _cdbls

from . import _pipe, _requests, _walks
from ._constants import match_t, parent_rel_t
from ._kernel import current_kernel, remembering
from ._stored import Printable, Stored, number_from_wire, number_to_wire
from ._tree import (
    ARGUMENT,
    CHILDREN,
    COEFFICIENT,
    IN_SQUARE_BRACKETS,
    INDEX,
    NAME,
    PLACE,
    SUM,
    Node,
    Tree,
    depth,
    with_part,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from typing_extensions import Self

    from ._engine import Id
    from ._tree import Form

# In bytes: the size of a factor or two, which scripts print over and over to compare them.
LARGEST_REMEMBERED = 500
# By `place & INDEX`.
POSITIONS = (parent_rel_t.none, parent_rel_t.sub, parent_rel_t.super)


class Cursor(Printable):
    """A place in an expression. Iterating moves this same object, and edits trigger no clean-up."""

    __slots__ = ("__weakref__", "_copy", "_node", "_origin", "_owner", "_tree", "_walk")
    _owner: Stored
    _tree: Tree
    # Where its walk began, where it is now, and what it has yet to visit.
    _origin: Node
    _node: Node | None
    _walk: Iterator[Node] | None
    # What the engine was last sent in its place, with the form that that was made from.
    _copy: tuple[Form, Stored] | None

    @classmethod
    def _new(cls, owner: Stored, origin: Node | None, walk: Iterator[Node] | None = None) -> Self:
        """Without a walk it rests at `origin`, which by default is the top."""
        cursor = object.__new__(cls)
        cursor._owner = owner
        cursor._tree = owner._current_tree()
        cursor._origin = origin or cursor._tree.root
        cursor._node = None if walk else cursor._origin
        cursor._walk = walk
        cursor._copy = None
        return cursor

    def _here(self) -> Node:
        if self._tree.is_outdated:
            self._owner._current_tree()
        if self._node is None:
            raise RuntimeError("Cannot use an iterator before the first 'next'.")
        return self._node

    def _form(self) -> Form:
        return self._here().whole()

    def _tree_at_hand(self) -> Tree:
        return self._tree

    def _wire(self) -> Id:
        form = self._form()
        if self._copy is None or self._copy[0] is not form:
            self._copy = form, Stored._of_form(form, self._tree.is_unclean)
        return self._copy[1]._wire()

    def _printed(self, style: str) -> str:
        """With the brackets that the parent calls for."""
        node = self._here()
        form = node.whole()
        kernel = current_kernel()
        parent = node.parent.form[NAME] if node.parent else None
        # As bytes, since the tuples for `2 A` and `2.0 A` are equal.
        content = marshal.dumps(form, _pipe.MARSHAL_VERSION)
        if len(content) > LARGEST_REMEMBERED:
            return _requests.printed(kernel, self, style, parent)
        question = style, kernel._handle, content, parent
        return remembering(question, lambda: _requests.printed(kernel, self, style, parent))

    def _visiting(self, nodes: list[Node]) -> Self:
        return self._new(self._owner, self._node, _walks.still_there(nodes))

    def _descending(self, name: str | None) -> Self:
        origin = self._here()
        return self._new(self._owner, origin, _walks.nodes(origin, name))

    def _counterpart(self, within: Self) -> Self:
        """The same place in a copy of the node at which this cursor's walk began."""
        own = self._here()
        node = within._here()
        # Counting positions takes a step for each sibling: editing a long sum would be quadratic.
        if within._tree is self._tree:
            return self._new(self._owner, own)
        way = own.ancestry()
        for step in reversed(way[: way.index(self._origin)] if self._origin in way else way):
            children = node.children()
            if step.position() >= len(children):
                raise RuntimeError("This expression has no node in the place of that ExNode.")
            node = children[step.position()]
        return self._new(within._owner, node)

    def __iter__(self) -> Self:
        return self if self._walk else self._descending(None)

    def __next__(self) -> Self:
        if self._tree.is_outdated:
            self._owner._current_tree()
        if self._walk is None:
            raise StopIteration
        self._node = next(self._walk)
        return self

    def __getitem__(self, key: str | Self) -> Self:
        if isinstance(key, Cursor):
            return key._counterpart(self)
        if not isinstance(key, str):
            raise TypeError(
                f"an ExNode is indexed by a name or an ExNode, not {type(key).__name__}"
            )
        return self._descending(key)

    def __setitem__(self, key: str | Self, value: Printable) -> None:
        for cursor in [self[key]] if isinstance(key, Cursor) else self[key]:
            node = cursor._here()
            form = cursor._insertion(value)
            cursor._tree.replace(node, with_part(form, PLACE, node.form[PLACE]))

    def terms(self) -> Self:
        """Visits the terms of a sum. Anything else is its own only term."""
        return self._visiting(_walks.terms(self._here()))

    def factors(self) -> Self:
        """Visits the factors of a product. Anything else is its own only factor."""
        return self._visiting(_walks.factors(self._here()))

    def children(self) -> Self:
        """Visits indices and arguments, in written order."""
        return self._visiting(self._here().children())

    def args(self) -> Self:
        """Visits the children that are not indices."""
        return self._visiting(_walks.arguments(self._here()))

    def own_indices(self) -> Self:
        """Visits the children that are indices."""
        return self._visiting(_walks.own_indices(self._here()))

    def indices(self) -> Self:
        """Visits own and inherited indices, in written order, for each term of a sum."""
        return self._visiting(_walks.indices(self._here(), only_free=False))

    def free_indices(self) -> Self:
        """As `indices`, without the contracted ones."""
        return self._visiting(_walks.indices(self._here(), only_free=True))

    def components(self) -> Self:
        """Visits the entries of a table of components."""
        return self._visiting(_walks.components(self._here()))

    @property
    def name(self) -> str:
        # Scripts read this by the million, so the usual case does without a further call.
        node = self._node
        if node is None or self._tree.is_outdated:
            node = self._here()
        name: str = node.form[0]
        return name

    @name.setter
    def name(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a name is a str, not {type(name).__name__}")
        node = self._here()
        if name == "1":
            # It becomes a number, and a number has no indices.
            self._tree.replace(node, node.form[:CHILDREN])
        self._tree.set_part(node, NAME, str(name))

    @property
    def parent_rel(self) -> Any:
        return POSITIONS[self._here().form[PLACE] & INDEX]

    @parent_rel.setter
    def parent_rel(self, position: Any) -> None:
        if not isinstance(position, parent_rel_t):
            raise TypeError("parent_rel is one of sub, super and none")
        node = self._here()
        place = POSITIONS.index(position) | node.form[PLACE] & IN_SQUARE_BRACKETS
        self._tree.set_part(node, PLACE, place)

    @property
    def multiplier(self) -> Any:
        return number_from_wire(self._here().form[COEFFICIENT])

    @multiplier.setter
    def multiplier(self, number: object) -> None:
        self._tree.set_part(self._here(), COEFFICIENT, number_to_wire(number))

    def _insertion(self, other: Printable) -> Form:
        """What is to be put at this node or just below. `$_{p}$` stands for its index."""
        if not isinstance(other, Printable):
            raise TypeError(f"expected an Ex, not {type(other).__name__}")
        form = other._form()
        if len(self._here().ancestry()) + depth(form) > _cdbls.depth_limit:
            raise RuntimeError(f"The expression is more than {_cdbls.depth_limit} levels deep.")
        if form[NAME] == "" and len(form) == CHILDREN:
            raise RuntimeError("An empty expression cannot be put into another.")
        is_lone_index = form[NAME] == "" and len(form) == CHILDREN + 1 and form[-1][PLACE] & INDEX
        return form[-1] if is_lone_index else form

    def replace(self, other: Printable) -> None:
        """Replaces this node, with its coefficient and its position."""
        self._tree.replace(self._here(), self._insertion(other))

    def insert(self, other: Printable) -> Self:
        """Adds a sibling in front of this node, and returns a cursor at it."""
        node = self._here()
        form = self._insertion(other)
        if node.parent is None or node.is_removed:
            raise RuntimeError(
                "Nothing can be inserted beside the top node, or beside an erased one."
            )
        return self._new(self._owner, self._tree.insert(form, node.parent, node))

    def append_child(self, other: Printable) -> Self:
        """Adds a last child, and returns a cursor at it."""
        return self._new(self._owner, self._tree.insert(self._insertion(other), self._here(), None))

    def erase(self) -> None:
        """Removes this node. The walk goes on with the next."""
        self._tree.erase(self._here())

    def __add__(self, other: object) -> Any:
        """Adds terms beside this node, in the expression itself."""
        if not isinstance(other, Printable):
            return NotImplemented
        node = self._here()
        added = self._insertion(other)
        terms = added[CHILDREN:] if added[:PLACE] == (SUM, 1) else [added]
        terms = [with_part(term, PLACE, ARGUMENT) for term in terms if term[COEFFICIENT]]
        if node.form[:PLACE] == (SUM, 1):
            total = node
            following = None
        elif not terms:
            return self
        elif node.is_removed:
            raise RuntimeError("Nothing can be added to an erased node.")
        elif node.parent is not None and node.parent.form[NAME] == SUM:
            total = node.parent
            following = node.next
        else:
            total = self._tree.wrap(node, SUM)
            following = None
        for term in terms:
            self._tree.insert(term, total, following)
        return self

    def compare(
        self, other: Cursor, use_props: str = "always", ignore_parent_rel: bool = False
    ) -> Any:
        """A member of `match_t`, which says how this node is ordered against another."""
        if not isinstance(other, Printable):
            raise TypeError(f"expected an ExNode, not {type(other).__name__}")
        question = "compare", self._form(), other._form(), bool(ignore_parent_rel)
        order = remembering(
            question, lambda: _requests.compare(self, other, bool(ignore_parent_rel))
        )
        return getattr(match_t, order)
