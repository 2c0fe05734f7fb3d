[
  (module)
  (function_definition)
  (class_definition)
  (maths_function)
  (lambda)
  (list_comprehension)
  (set_comprehension)
  (dictionary_comprehension)
  (generator_expression)
] @local.scope

([
  (function_definition name: (identifier) @local.definition.function)
  (maths_function name: (identifier) @local.definition.function)
]
  (#set! definition.function.scope "parent"))

((class_definition name: (identifier) @local.definition.type)
  (#set! definition.type.scope "parent"))

(parameters (identifier) @local.definition.parameter)
(lambda_parameters (identifier) @local.definition.parameter)
(typed_parameter (identifier) @local.definition.parameter)
(default_parameter name: (identifier) @local.definition.parameter)
(typed_default_parameter name: (identifier) @local.definition.parameter)

(maths_assignment left: (identifier) @local.definition.var)
(assignment left: (identifier) @local.definition.var)
(for_statement left: (identifier) @local.definition.var)
(for_in_clause left: (identifier) @local.definition.var)
(pattern_list (identifier) @local.definition.var)
(tuple_pattern (identifier) @local.definition.var)
(as_pattern_target (identifier) @local.definition.var)

(aliased_import alias: (identifier) @local.definition.import)
(import_statement name: (dotted_name . (identifier) @local.definition.import))
(import_from_statement name: (dotted_name (identifier) @local.definition.import))

(identifier) @local.reference
