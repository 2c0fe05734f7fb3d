/**
 * @file Cadabra files: tree-sitter-python's grammar (see NOTICE), plus Cadabra's statements and maths.
 */

const Python = require('tree-sitter-python/grammar');
const maths = require('./grammar/maths');
const strings = require('./grammar/strings');

const PYTHON_2_STATEMENTS = ['print_statement', 'exec_statement'];
const isPython3 = symbol => !PYTHON_2_STATEMENTS.includes(symbol.name);

module.exports = grammar(Python, {
  name: 'cdb',

  // In the order of `enum Token` in src/scanner.c.
  externals: $ => [
    $._newline,
    $._indent,
    $._dedent,
    $._assignment_start,
    $._function_start,
    $._declaration_start,
    $.terminator,
    $._unclosed,
    $.maths_wildcard,
    '(',
    $._error_sentinel,
  ],

  conflicts: ($, original) => [
    ...original.filter(symbols => symbols.every(isPython3)),
    [$.converge_statement, $.primary_expression],
  ],

  rules: {
    _statement: ($, original) => choice(original, seq($._cadabra_statement, $._newline)),

    _cadabra_statement: $ => choice($.maths_assignment, $.maths_function, $.declaration, $.display_statement),

    _simple_statement: (_, original) => choice(...original.members.filter(isPython3)),

    _compound_statement: ($, original) => choice(...original.members, $.converge_statement),

    primary_expression: ($, original) => choice(...original.members, $.inline_maths),

    keyword_identifier: $ => choice(
      prec(-3, alias(choice('async', 'await'), $.identifier)),
      alias(choice('type', 'match', 'converge'), $.identifier),
    ),

    maths_assignment: $ => seq(
      $._assignment_start,
      field('left', choice($.identifier, $.keyword_identifier, $.attribute, $.subscript)),
      $._maths_value,
    ),

    maths_function: $ => seq(
      $._function_start,
      field('name', $.identifier),
      field('parameters', $.parameters),
      $._maths_value,
    ),

    _maths_value: $ => seq(':=', optional(field('value', $.maths)), $.terminator),

    declaration: $ => seq(
      $._declaration_start,
      field('pattern', $.maths),
      '::',
      // Optional, so that a half-typed declaration ends with its line.
      optional(field('property', $.property_name)),
      optional(field('arguments', alias($.maths_group, $.property_arguments))),
      optional($.terminator),
    ),

    property_name: _ => /[A-Za-z][A-Za-z0-9_]*/,

    display_statement: _ => ';',

    converge_statement: $ => seq('converge', field('arguments', $.argument_list), ':', field('body', $._suite)),

    inline_maths: $ => seq('$', optional(field('value', $.maths)), '$'),

    ...maths,
    ...strings,
  },
});
