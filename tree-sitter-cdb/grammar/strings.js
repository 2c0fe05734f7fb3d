/**
 * @file Python's strings, as one rule for each quote and prefix, so that the scanner needs no state for them.
 */

const QUOTES = ['"', '\'', '"""', '\'\'\''];

const KINDS = [
  { prefix: /[bBuU]?/, raw: false, format: false },
  { prefix: /[rR][bB]?|[bB][rR]/, raw: true, format: false },
  { prefix: /[fFtT]/, raw: false, format: true },
  { prefix: /[rR][fFtT]|[fFtT][rR]/, raw: true, format: true },
];

// The precedence keeps `#` from starting a comment.
const inside = rule => token.immediate(prec(1, rule));

function content(quote, { raw, format }) {
  const isLong = quote.length > 1;
  const braces = format ? '{}' : '';
  const plain = new RegExp(`[^${quote[0]}\\\\${braces}${isLong ? '' : '\\n'}]`);
  const rawEscape = new RegExp(`\\\\(\\r\\n|[^${braces}\\r])`);
  return inside(choice(repeat1(raw ? choice(plain, rawEscape) : plain), '\\', ...(isLong ? [quote[0]] : [])));
}

function string($, quote, kind) {
  return seq(
    alias(token(seq(kind.prefix, quote)), $.string_start),
    repeat(choice(
      alias(content(quote, kind), $.string_content),
      ...(kind.raw ? [] : [$.escape_sequence]),
      ...(kind.format ? [$.interpolation, $.escape_interpolation] : []),
    )),
    alias(inside(quote), $.string_end),
  );
}

module.exports = {
  string: $ => choice(...QUOTES.flatMap(quote => KINDS.map(kind => string($, quote, kind)))),

  // Only a name for the tokens above. The inherited rule needs external tokens that this grammar lacks.
  string_content: _ => blank(),

  escape_interpolation: _ => inside(choice('{{', '}}')),
};
