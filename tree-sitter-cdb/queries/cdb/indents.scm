; The captures are those of nvim-treesitter.

([
  (function_definition)
  (class_definition)
  (if_statement)
  (for_statement)
  (while_statement)
  (with_statement)
  (try_statement)
  (match_statement)
  (case_clause)
  (converge_statement)
] @indent.begin
  (#set! indent.immediate 1))

[
  (maths_assignment)
  (maths_function)
  (maths_group)
  (maths_arguments)
  (property_arguments)
  (argument_list)
  (parameters)
  (parenthesized_expression)
  (dictionary)
  (list)
  (set)
  (tuple)
] @indent.begin

[
  (elif_clause)
  (else_clause)
  (except_clause)
  (finally_clause)
  ")"
  "]"
  "}"
] @indent.branch

[(string) (comment)] @indent.auto
