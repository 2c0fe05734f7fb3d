/**
 * @file Maths, as terms made of tensors with their indices and arguments.
 *
 * Operators have no precedence beyond what separates terms, and may dangle: half-typed maths keeps its structure.
 */

const NAME_START = /[^\s\d_^\\{}()\[\]+\-*\/=<>!|~,.:;#@$"]/;
const NAME_PART = /[^\s_^\\{}()\[\]+\-*\/=<>!|~,.:;@$"]/;
const COMMAND = seq('\\', choice(repeat1(NAME_PART), /[,!{}\\ ]/));
const BRACKETS = [['(', ')'], ['{', '}'], ['[', ']']];

const BETWEEN_TERMS = ['+', '-', '=', '==', '!=', '<', '>', '|', '->', ',', '~', '..'];
const WITHIN_TERMS = ['*', '**', '/', '^', '_', '!', '.', ':', '@'];

// Cadabra tolerates a bracket that is still open at the end of the maths.
const enclosed = ($, open, content, close) => seq(open, optional(content), choice(close, $._unclosed));

const indices = ($, mark) => prec.right(choice(
  enclosed($, `${mark}{`, $._index_sequence, '}'),
  seq(token.immediate(mark), optional(alias($._bare_index, $.index))),
));

const withChildren = $ => prec.right(seq(
  field('name', choice($.maths_name, $.maths_command, $.maths_wildcard)),
  repeat(choice($.lower_indices, $.upper_indices, $.maths_arguments)),
));

module.exports = {
  // Cadabra ignores a closing bracket too many.
  maths: $ => repeat1(choice($._maths_item, ')', '}', ']')),

  _maths_sequence: $ => repeat1($._maths_item),

  _maths_item: $ => choice($.maths_term, $.maths_operator),

  maths_operator: _ => choice(...BETWEEN_TERMS),

  _factor_operator: _ => choice(...WITHIN_TERMS),

  maths_term: $ => prec.right(repeat1(choice(
    $.tensor,
    $.lower_indices,
    $.upper_indices,
    $._maths_atom,
  ))),

  _maths_atom: $ => choice(
    $.maths_number,
    $.maths_string,
    $.maths_group,
    $.maths_reference,
    alias($._factor_operator, $.maths_operator),
  ),

  tensor: withChildren,

  index: withChildren,

  lower_indices: $ => indices($, '_'),

  upper_indices: $ => indices($, '^'),

  _index_sequence: $ => repeat1(choice($.index, $.maths_operator, $._maths_atom)),

  _bare_index: _ => token.immediate(prec(1, choice(NAME_PART, COMMAND))),

  maths_arguments: $ => choice(
    ...BRACKETS.map(([open, close]) => enclosed($, token.immediate(open), $._maths_sequence, close)),
  ),

  maths_group: $ => choice(...BRACKETS.map(([open, close]) => enclosed($, open, $._maths_sequence, close))),

  maths_reference: $ => choice(...BRACKETS.map(([open, close]) =>
    enclosed($, `@${open}`, seq(field('name', $.identifier), optional($._maths_sequence)), close))),

  maths_name: _ => token(choice(
    seq(NAME_START, repeat(NAME_PART)),
    // From four characters on, an underscore with no brace after it belongs to the name.
    seq(NAME_START, NAME_PART, NAME_PART, repeat1(NAME_PART), repeat1(seq('_', repeat1(NAME_PART)))),
    ';',
  )),

  maths_command: _ => token(COMMAND),

  maths_number: _ => /\d+(\.\d+)?|\.\d+/,

  maths_string: _ => /"[^"\n]*"/,
};
