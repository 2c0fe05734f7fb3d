; Where several patterns capture one node, the last one wins.

; Python

(identifier) @variable

((identifier) @type
  (#match? @type "^[A-Z][a-z]+([A-Z][a-z]+)*(Error|Exception|Warning)$"))

((identifier) @variable.builtin
  (#any-of? @variable.builtin "_" "self" "__cdbkernel__"))

(attribute attribute: (identifier) @property)
(type (identifier) @type)
(class_definition name: (identifier) @type)
(import_statement name: (dotted_name (identifier) @module))
(aliased_import (dotted_name (identifier) @module))
(import_from_statement module_name: (dotted_name (identifier) @module))

(parameters (identifier) @variable.parameter)
(lambda_parameters (identifier) @variable.parameter)
(typed_parameter (identifier) @variable.parameter)
(default_parameter name: (identifier) @variable.parameter)
(typed_default_parameter name: (identifier) @variable.parameter)
(keyword_argument name: (identifier) @variable.parameter)

(function_definition name: (identifier) @function)
(call function: (identifier) @function.call)
(call function: (attribute attribute: (identifier) @function.method.call))
(decorator (identifier) @attribute)

(none) @constant.builtin
[(true) (false)] @boolean
[(integer) (float)] @number
(comment) @comment
[(string_start) (string_content) (string_end)] @string
[(escape_sequence) (escape_interpolation)] @string.escape

[
  "as" "assert" "async" "await" "class" "del" "global" "nonlocal" "pass" "type" "with"
] @keyword

["def" "lambda"] @keyword.function
["return" "yield"] @keyword.return
["from" "import"] @keyword.import
["if" "elif" "else" "match" "case"] @keyword.conditional
["for" "while" "break" "continue" "converge"] @keyword.repeat
["try" "except" "finally" "raise"] @keyword.exception
["and" "or" "not" "in" "is" "not in" "is not"] @keyword.operator

[
  "+" "-" "*" "**" "/" "//" "%" "@" "&" "|" "^" "~" "<<" ">>"
  "=" "+=" "-=" "*=" "**=" "/=" "//=" "%=" "@=" "&=" "|=" "^=" "<<=" ">>="
  "==" "!=" "<" "<=" ">" ">=" "->" ":=" "::"
] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" ";"] @punctuation.delimiter
(interpolation ["{" "}"] @punctuation.special)

; Cadabra's statements

(maths_function name: (identifier) @function)
(property_name) @type
(terminator) @punctuation.special
(display_statement ";" @punctuation.special)
(inline_maths "$" @punctuation.special)

; Maths

(tensor name: (maths_name) @variable.member)
(tensor name: (maths_command) @function.macro)
(index) @variable.parameter
(maths_number) @number
(maths_string) @string
(maths_operator ["!" ".." "_"] @operator)
(lower_indices ["_" "_{"] @punctuation.bracket)
(upper_indices ["^" "^{"] @punctuation.bracket)
(maths_reference ["@(" "@{" "@[" ")" "}" "]"] @punctuation.special)

(property_arguments
  (maths_term (tensor name: (maths_name) @variable.parameter))
  .
  (maths_operator "="))

(maths_wildcard) @character.special

((maths_name) @character.special
  (#match? @character.special "[?#]$"))
