//! What each property is called, takes and means: for Python, editors, the linter and the
//! reference.

use super::Kind;
use crate::algorithm::Example;

#[derive(Debug)]
pub struct PropertySpec {
    pub kind: Kind,
    /// One or two sentences.
    pub help: &'static str,
    pub parameters: &'static [PropertyParameter],
    pub example: Example,
}

#[derive(Debug)]
pub struct PropertyParameter {
    pub name: &'static str,
    /// May be given without `name=`.
    pub positional: bool,
    pub help: &'static str,
}

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        PROPERTIES.iter().map(|spec| spec.kind).find(|kind| kind.name() == name)
    }

    pub fn spec(self) -> &'static PropertySpec {
        &PROPERTIES[self as usize]
    }
}

const fn key(name: &'static str, help: &'static str) -> PropertyParameter {
    PropertyParameter { name, positional: false, help }
}

const fn positional(name: &'static str, help: &'static str) -> PropertyParameter {
    PropertyParameter { name, positional: true, help }
}

/// In the order of [`Kind`].
pub static PROPERTIES: &[PropertySpec] = &[
    PropertySpec {
        kind: Kind::Accent,
        help: "A mark on a symbol. The marked object has the indices and properties of what it wraps.",
        parameters: &[],
        example: Example(
            &[
                r"\check{#}::Accent.",
                "S_{a b}::Symmetric.",
                r"ex := \check{S_{b a}}.",
                "canonicalise(ex);",
            ],
            r"\check{S_{a b}}",
        ),
    },
    PropertySpec {
        kind: Kind::AntiCommuting,
        help: "Different entries of the list change sign when they are exchanged.",
        parameters: &[],
        example: Example(
            &[r"{\psi, \chi}::AntiCommuting.", r"ex := \psi \chi.", "sort_product(ex);"],
            "-χ ψ",
        ),
    },
    PropertySpec {
        kind: Kind::AntiSymmetric,
        help: "The tensor changes sign when any two indices are exchanged.",
        parameters: &[],
        example: Example(
            &["F_{a b}::AntiSymmetric.", "ex := F_{b a}.", "canonicalise(ex);"],
            "-F_{a b}",
        ),
    },
    PropertySpec {
        kind: Kind::Commuting,
        help: "Different entries of the list commute, whatever else is declared of them.",
        parameters: &[],
        example: Example(
            &["{M, N}::Matrix.", "{M, N}::Commuting.", "ex := N M.", "sort_product(ex);"],
            "M N",
        ),
    },
    PropertySpec {
        kind: Kind::CommutingAsProduct,
        help: "The head commutes as the product of its arguments would.",
        parameters: &[],
        example: Example(
            &[
                "f{#}::CommutingAsProduct.",
                "{p, q}::AntiCommuting.",
                "ex := q f(p).",
                "sort_product(ex);",
            ],
            "-f(p) q",
        ),
    },
    PropertySpec {
        kind: Kind::CommutingAsSum,
        help: "The head commutes as the sum of its arguments would.",
        parameters: &[],
        example: Example(
            &[
                "f{#}::CommutingAsSum.",
                "{p, q, r}::AntiCommuting.",
                "ex := r f(p, q).",
                "sort_product(ex);",
            ],
            "-f(p , q) r",
        ),
    },
    PropertySpec {
        kind: Kind::Coordinate,
        help: "A coordinate: a value of indices, and something to differentiate by.",
        parameters: &[],
        example: Example(&["t::Coordinate.", "ex := v_{t} v_{t} v_{t};"], "v_{t} v_{t} v_{t}"),
    },
    PropertySpec {
        kind: Kind::DAntiSymmetric,
        help: "Antisymmetric in all indices but the first, as the derivative of a form is.",
        parameters: &[],
        example: Example(
            &["H_{a b c}::DAntiSymmetric.", "ex := H_{c b a}.", "canonicalise(ex);"],
            "-H_{c a b}",
        ),
    },
    PropertySpec {
        kind: Kind::Depends,
        help: "What the object is not constant for.",
        parameters: &[positional(
            "on",
            r"Coordinates, indices, derivatives such as `\partial{#}`, or accents.",
        )],
        example: Example(
            &["D{#}::Derivative.", "u::Depends(D{#}).", "ex := D{k u}.", "unwrap(ex);"],
            "k D(u)",
        ),
    },
    PropertySpec {
        kind: Kind::Derivative,
        help: "A linear operator that obeys the product rule.",
        parameters: &[positional("to", "The variable that it differentiates by.")],
        example: Example(
            &["D{#}::Derivative.", "ex := D{u v}.", "product_rule(ex);"],
            "D(u) v + u D(v)",
        ),
    },
    PropertySpec {
        kind: Kind::DerivativeOp,
        help: "A derivative that is written as a factor.",
        parameters: &[],
        example: Example(&["D::DerivativeOp;"], "Property DerivativeOp attached to D."),
    },
    PropertySpec {
        kind: Kind::Determinant,
        help: "The symbol is the determinant of a tensor; `complete` gives it its value.",
        parameters: &[positional("object", "The tensor.")],
        example: Example(
            &[
                "{x, y}::Coordinate.",
                "{a, b}::Indices(values={x, y}, position=fixed).",
                "h::Determinant(h_{a b}).",
                "ex := {h_{x x} = 2, h_{y y} = x}.",
                "complete(ex, $h$);",
            ],
            "{h_{x x} = 2, h_{y y} = x, h = 2x}",
        ),
    },
    PropertySpec {
        kind: Kind::Diagonal,
        help: "Symmetric, and zero for two different values of its indices.",
        parameters: &[],
        example: Example(&[r"\eta{#}::Diagonal.", r"ex := \eta_{0 1} + \eta_{1 1};"], "η_{1 1}"),
    },
    PropertySpec {
        kind: Kind::DifferentialForm,
        help: "A form, with the signs of its degree in wedge products.",
        parameters: &[key("degree", "The degree.")],
        example: Example(
            &["{A, B}::DifferentialForm(degree=1).", "ex := B ^ A.", "sort_product(ex);"],
            "-A ^ B",
        ),
    },
    PropertySpec {
        kind: Kind::DiracBar,
        help: "The accent that conjugates a spinor. It distributes over sums.",
        parameters: &[],
        example: Example(
            &[r"\bar{#}::DiracBar.", r"ex := \bar{\psi + \chi}.", "distribute(ex);"],
            r"\bar{ψ} + \bar{χ}",
        ),
    },
    PropertySpec {
        kind: Kind::Distributable,
        help: "`distribute` spreads the head over a sum in its argument.",
        parameters: &[],
        example: Example(
            &["L{#}::Distributable.", "ex := L(u + v).", "distribute(ex);"],
            "L(u) + L(v)",
        ),
    },
    PropertySpec {
        kind: Kind::EpsilonTensor,
        help: "The totally antisymmetric tensor.",
        parameters: &[
            key("metric", "The metric, whose signature counts."),
            key("delta", "The name of the delta that `epsilon_to_delta` writes."),
        ],
        example: Example(
            &[r"\epsilon{#}::EpsilonTensor.", r"ex := \epsilon_{b a c}.", "canonicalise(ex);"],
            "-ε_{a b c}",
        ),
    },
    PropertySpec {
        kind: Kind::ExteriorDerivative,
        help: "The derivative that raises the degree of a form, and squares to zero.",
        parameters: &[positional("to", "The variable that it differentiates by.")],
        example: Example(&["d{#}::ExteriorDerivative.", "ex := d{d{A}};"], "0"),
    },
    PropertySpec {
        kind: Kind::FilledTableau,
        help: "A Young tableau with labelled boxes, one argument for each row.",
        parameters: &[key("dimension", "The number of values of an index.")],
        example: Example(
            &["T{#}::FilledTableau(dimension=4);"],
            "Property FilledTableau attached to T{#}.",
        ),
    },
    PropertySpec {
        kind: Kind::GammaMatrix,
        help: "An antisymmetrised product of Dirac matrices.",
        parameters: &[
            key("metric", "The metric of the Clifford algebra."),
            key("delta", "The name of the generalised delta."),
            positional("explicit", "The form with the spinor indices written out."),
            key("name", "The index set of the hidden indices."),
        ],
        example: Example(
            &[r"\gamma{#}::GammaMatrix(metric=\eta).", r"ex := \gamma_{b a}.", "canonicalise(ex);"],
            "-γ_{a b}",
        ),
    },
    PropertySpec {
        kind: Kind::ImaginaryI,
        help: "The symbol squares to -1.",
        parameters: &[],
        example: Example(&["I::ImaginaryI.", "ex := I x I;"], "-x"),
    },
    PropertySpec {
        kind: Kind::ImplicitIndex,
        help: "The object has indices that are not written, so it does not commute with others of its kind.",
        parameters: &[
            positional("explicit", "The form with those indices written out."),
            key("name", "Their index set."),
        ],
        example: Example(&["{M, N}::ImplicitIndex.", "ex := N M a.", "sort_product(ex);"], "N M a"),
    },
    PropertySpec {
        kind: Kind::IndexInherit,
        help: "The indices in the head's arguments count as its own.",
        parameters: &[],
        example: Example(&["f{#}::IndexInherit.", "ex := f(v_{a}) + w_{a};"], "f(v_{a}) + w_{a}"),
    },
    PropertySpec {
        kind: Kind::Indices,
        help: "A set of index names. New dummies are taken from it in order; `u#` adds u1, u2 and so on.",
        parameters: &[
            positional("name", "The name of the set."),
            key("parent", "The set that this one is a part of."),
            key(
                "position",
                "`free` (the default: upper and lower are the same), `fixed` or `independent`.",
            ),
            key("values", "The coordinates or numbers that an index stands for."),
        ],
        example: Example(
            &["{i, j, k}::Indices(space).", "ex := v_{k} w_{k}.", "rename_dummies(ex);"],
            "v_{i} w_{i}",
        ),
    },
    PropertySpec {
        kind: Kind::Integer,
        help: "The symbol stands for whole numbers.",
        parameters: &[positional("range", "Such as `0..3` or `1..d`.")],
        example: Example(
            &[
                "{i, j}::Indices.",
                "{i, j}::Integer(1..d).",
                r"\delta{#}::KroneckerDelta.",
                r"ex := \delta_{i i}.",
                "eliminate_kronecker(ex);",
            ],
            "d",
        ),
    },
    PropertySpec {
        kind: Kind::InverseMetric,
        help: "The inverse of a metric: it raises indices.",
        parameters: &[key("signature", "1 or -1.")],
        example: Example(
            &[
                "{a, b}::Indices(position=fixed).",
                "g^{a b}::InverseMetric.",
                "ex := g^{a b} v_{b}.",
                "eliminate_metric(ex);",
            ],
            "v^{a}",
        ),
    },
    PropertySpec {
        kind: Kind::InverseVielbein,
        help: "The inverse of a vielbein.",
        parameters: &[],
        example: Example(
            &[
                "{a, b}::Indices(flat).",
                "{m, n}::Indices(curved).",
                "E^{m}_{a}::InverseVielbein.",
                "ex := E^{m}_{a} v_{m}.",
                "eliminate_vielbein(ex);",
            ],
            "v_{a}",
        ),
    },
    PropertySpec {
        kind: Kind::KroneckerDelta,
        help: "The identity on indices; with more than two, the generalised delta.",
        parameters: &[],
        example: Example(
            &[
                r"\delta{#}::KroneckerDelta.",
                r"ex := \delta_{a b} v_{b}.",
                "eliminate_kronecker(ex);",
            ],
            "v_{a}",
        ),
    },
    PropertySpec {
        kind: Kind::LaTeXForm,
        help: "How the object is typeset.",
        parameters: &[positional(
            "form",
            "LaTeX in quotes, or a list of such pieces and the pattern's wildcards.",
        )],
        example: Example(
            &[r#"vb::LaTeXForm("\mathbf{v}")."#, "print($vb$._latex_())"],
            r"\mathbf{v}",
        ),
    },
    PropertySpec {
        kind: Kind::LeviCivita,
        help: "The object belongs to the geometry of a metric. `Geometry`, from `cdbls`, declares it.",
        parameters: &[
            key("metric", "The metric."),
            key("derivative", "The name of the covariant derivative."),
            key("partial", "The name of the partial derivative."),
            key("christoffel", "The name of the connection."),
            key("curvature", "The name of the Riemann and Ricci tensors and of their scalar."),
            key("weyl", "The name of the Weyl tensor."),
            key("einstein", "The name of the Einstein tensor."),
            key("determinant", "The name of the determinant."),
            key("delta", "The name of the Kronecker delta."),
            key("constants", "The objects that are no fields."),
        ],
        example: Example(
            &["D{#}::LeviCivita(metric=g_{a b}, derivative=D);"],
            "Property LeviCivita attached to D{#}.",
        ),
    },
    PropertySpec {
        kind: Kind::Matrix,
        help: "A matrix whose two indices are not written.",
        parameters: &[
            positional("explicit", "The form with those indices written out."),
            key("name", "Their index set."),
        ],
        example: Example(&["{M, N}::Matrix.", "ex := N M A.", "sort_product(ex);"], "A N M"),
    },
    PropertySpec {
        kind: Kind::Metric,
        help: "A symmetric tensor that lowers indices.",
        parameters: &[key("signature", "1 or -1.")],
        example: Example(
            &[
                "{a, b}::Indices(position=fixed).",
                "g_{a b}::Metric.",
                "ex := g_{a b} v^{b}.",
                "eliminate_metric(ex);",
            ],
            "v_{a}",
        ),
    },
    PropertySpec {
        kind: Kind::NonCommuting,
        help: "Different entries of the list are never exchanged.",
        parameters: &[],
        example: Example(&["{P, Q}::NonCommuting.", "ex := Q P A.", "sort_product(ex);"], "A Q P"),
    },
    PropertySpec {
        kind: Kind::NumericalFlat,
        help: "Numbers move out of the head's arguments.",
        parameters: &[],
        example: Example(&["L{#}::NumericalFlat.", "ex := L(3 u);"], "3L(u)"),
    },
    PropertySpec {
        kind: Kind::PartialDerivative,
        help: "A derivative whose indices commute.",
        parameters: &[positional("to", "The variable that it differentiates by.")],
        example: Example(
            &[
                r"\partial{#}::PartialDerivative.",
                r"ex := \partial_{b}{\partial_{a}{f}}.",
                "canonicalise(ex);",
            ],
            r"\partial_{a b}(f)",
        ),
    },
    PropertySpec {
        kind: Kind::RiemannTensor,
        help: "Has the symmetries of the Riemann tensor.",
        parameters: &[],
        example: Example(
            &["R_{a b c d}::RiemannTensor.", "ex := R_{d c a b}.", "canonicalise(ex);"],
            "-R_{a b c d}",
        ),
    },
    PropertySpec {
        kind: Kind::SatisfiesBianchi,
        help: "The derivative of the tensor satisfies a Bianchi identity.",
        parameters: &[],
        example: Example(
            &["D{#}::Derivative.", "F_{a b}::AntiSymmetric.", "D_{a}{F_{b c}}::SatisfiesBianchi;"],
            "Property SatisfiesBianchi attached to D_{a}(F_{b c}).",
        ),
    },
    PropertySpec {
        kind: Kind::SelfAntiCommuting,
        help: "Objects that fit this declaration anticommute with each other.",
        parameters: &[],
        example: Example(
            &[
                r"\theta_{a}::SelfAntiCommuting.",
                r"ex := \theta_{b} \theta_{a}.",
                "sort_product(ex);",
            ],
            "-θ_{a} θ_{b}",
        ),
    },
    PropertySpec {
        kind: Kind::SelfCommuting,
        help: "Objects that fit this declaration commute with each other.",
        parameters: &[],
        example: Example(
            &["x_{a}::SelfCommuting.", "ex := x_{b} x_{a}.", "sort_product(ex);"],
            "x_{a} x_{b}",
        ),
    },
    PropertySpec {
        kind: Kind::SelfNonCommuting,
        help: "Objects that fit this declaration are never exchanged.",
        parameters: &[],
        example: Example(
            &["L_{a}::SelfNonCommuting.", "ex := L_{b} L_{a}.", "sort_product(ex);"],
            "L_{b} L_{a}",
        ),
    },
    PropertySpec {
        kind: Kind::SortOrder,
        help: "The order in which `sort_product` and `sort_sum` put these objects.",
        parameters: &[],
        example: Example(&["{z, y, x}::SortOrder.", "ex := x z y.", "sort_product(ex);"], "z y x"),
    },
    PropertySpec {
        kind: Kind::Spinor,
        help: "A spinor whose index is not written.",
        parameters: &[
            key("dimension", "Of space-time; 10 by default."),
            key("type", "`Weyl`, `Majorana` or `MajoranaWeyl`."),
            key("chirality", "`Positive` or `Negative`."),
            positional("explicit", "The form with the index written out."),
            key("name", "Its index set."),
        ],
        example: Example(
            &[r"{\psi, \chi}::Spinor(dimension=4).", r"ex := \psi \chi.", "sort_product(ex);"],
            "ψ χ",
        ),
    },
    PropertySpec {
        kind: Kind::Symbol,
        help: "As an index, the name is a label and never a dummy.",
        parameters: &[],
        example: Example(
            &[r"\dagger::Symbol.", r"ex := a^{\dagger} a^{\dagger} a^{\dagger};"],
            r"a^{\dagger} a^{\dagger} a^{\dagger}",
        ),
    },
    PropertySpec {
        kind: Kind::Symmetric,
        help: "The tensor is unchanged when any two indices are exchanged.",
        parameters: &[],
        example: Example(
            &["h_{a b}::Symmetric.", "ex := h_{b a}.", "canonicalise(ex);"],
            "h_{a b}",
        ),
    },
    PropertySpec {
        kind: Kind::Tableau,
        help: "A Young diagram, with the length of each row as an argument.",
        parameters: &[key("dimension", "The number of values of an index.")],
        example: Example(&["Y{#}::Tableau(dimension=3);"], "Property Tableau attached to Y{#}."),
    },
    PropertySpec {
        kind: Kind::TableauInherit,
        help: "The head has the index symmetries of its arguments.",
        parameters: &[],
        example: Example(&["f{#}::TableauInherit;"], "Property TableauInherit attached to f{#}."),
    },
    PropertySpec {
        kind: Kind::TableauSymmetry,
        help: "The tensor has the symmetry of one or more Young tableaux.",
        parameters: &[
            key("shape", "The lengths of the rows."),
            key("indices", "The slots, from 0, that fill the rows in turn."),
            key("selfdual", "Marks the tableau before it as self-dual; this has no effect."),
            key(
                "antiselfdual",
                "Marks the tableau before it as anti-self-dual; this has no effect.",
            ),
        ],
        example: Example(
            &[
                "C_{a b c}::TableauSymmetry(shape={2}, indices={1, 2}).",
                "ex := C_{c b a}.",
                "canonicalise(ex);",
            ],
            "C_{c a b}",
        ),
    },
    PropertySpec {
        kind: Kind::Trace,
        help: "A linear, cyclic trace; on a symbol, the trace of a tensor for `complete`.",
        parameters: &[
            positional("object", "The tensor."),
            key("indices", "The index set that is traced over."),
        ],
        example: Example(
            &["tr{#}::Trace.", "{M, N}::Matrix.", "ex := tr(N M).", "sort_product(ex);"],
            "tr(M N)",
        ),
    },
    PropertySpec {
        kind: Kind::Traceless,
        help: "The tensor vanishes when two of its indices are contracted.",
        parameters: &[positional("indices", "The only index set for which that holds.")],
        example: Example(&["S_{a b}::Traceless.", "ex := S_{a a}.", "canonicalise(ex);"], "0"),
    },
    PropertySpec {
        kind: Kind::Vielbein,
        help: "Converts indices of one set into those of another.",
        parameters: &[],
        example: Example(
            &[
                "{a, b}::Indices(flat).",
                "{m, n}::Indices(curved).",
                "e_{m}^{a}::Vielbein.",
                "ex := e_{m}^{a} v_{a}.",
                "eliminate_vielbein(ex);",
            ],
            "v_{m}",
        ),
    },
    PropertySpec {
        kind: Kind::Weight,
        help: "A number that adds up in products, for `keep_weight` and `drop_weight`.",
        parameters: &[
            key("label", "The name of the weight."),
            positional("value", "1 by default."),
        ],
        example: Example(
            &["h::Weight(label=order).", "ex := g + h + h h.", "keep_weight(ex, $order = 2$);"],
            "h h",
        ),
    },
    PropertySpec {
        kind: Kind::WeightInherit,
        help: "The head has the weight of its arguments.",
        parameters: &[
            key("label", "The name of the weight, or `all`."),
            positional("type", "`multiplicative` (the default), `additive` or `power`."),
            key("self", "The head's own weight."),
        ],
        example: Example(
            &[
                "h::Weight(label=order).",
                "D{#}::WeightInherit(label=all).",
                "ex := D(g) + D(h).",
                "drop_weight(ex, $order = 1$);",
            ],
            "D(g)",
        ),
    },
    PropertySpec {
        kind: Kind::WeylTensor,
        help: "Has the symmetries of the Riemann tensor, and no trace.",
        parameters: &[],
        example: Example(
            &["C_{a b c d}::WeylTensor.", "ex := C_{a b a c}.", "canonicalise(ex);"],
            "0",
        ),
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_kinds() {
        assert!(PROPERTIES.iter().enumerate().all(|(at, spec)| spec.kind as usize == at));
        assert_eq!(Kind::WeylTensor as usize + 1, PROPERTIES.len());
    }
}
