// The tokens that need context: indentation, the kind of a statement, the end of maths, and `#` as a wildcard.

#include "tree_sitter/alloc.h"
#include "tree_sitter/parser.h"

#include <string.h>

enum Token {
    NEWLINE,
    INDENT,
    DEDENT,
    ASSIGNMENT_START,
    FUNCTION_START,
    DECLARATION_START,
    TERMINATOR,
    UNCLOSED,
    WILDCARD,
    // Never emitted: it is valid nearly everywhere in an expression, and never in a string.
    OPEN_PARENTHESIS,
    // No rule uses it, so it is valid only while the parser recovers from an error.
    ERROR_SENTINEL,
};

// Python itself stops at 100 levels.
#define MAX_BLOCKS 128
#define TAB_WIDTH 8

typedef struct {
    unsigned count;
    uint16_t indents[MAX_BLOCKS];
} Blocks;

// What lies between the previous token and the next one.
typedef struct {
    bool has_space;
    bool has_line_break;
    uint16_t indent;
} Gap;

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool emit(TSLexer *lexer, enum Token token) {
    lexer->result_symbol = token;
    return true;
}

static bool is_one_of(int32_t c, const char *set) { return c > 0 && c < 128 && strchr(set, c) != NULL; }

static bool is_blank(int32_t c) { return is_one_of(c, " \t\r\f"); }

static bool is_word(int32_t c) {
    return c == '_' || c >= 128 || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool at_line_end(TSLexer *lexer) { return lexer->lookahead == '\n' || lexer->eof(lexer); }

static void pass_blanks(TSLexer *lexer) {
    while (is_blank(lexer->lookahead)) advance(lexer);
}

static void pass_line(TSLexer *lexer, bool skip) {
    while (!at_line_end(lexer)) lexer->advance(lexer, skip);
}

static void pass_string(TSLexer *lexer, int32_t quote) {
    while (!at_line_end(lexer)) {
        int32_t c = lexer->lookahead;
        advance(lexer);
        if (c == quote) return;
        if (c == '\\') advance(lexer);
    }
}

static Gap skip_gap(TSLexer *lexer) {
    Gap gap = {0};
    for (int32_t c; (c = lexer->lookahead) == '\n' || is_blank(c); lexer->advance(lexer, true)) {
        gap.has_space = true;
        gap.has_line_break |= c == '\n';
        if (c == ' ') {
            gap.indent++;
        } else if (c == '\t') {
            gap.indent += TAB_WIDTH - gap.indent % TAB_WIDTH;
        } else {
            gap.indent = 0;
        }
    }
    if (lexer->eof(lexer)) {
        gap.has_line_break = true;
        gap.indent = 0;
    }
    return gap;
}

// Just after a `#` that stands apart: `#{m, 1..3}` and `{ # }` are wildcards, anything else is a comment.
static bool continues_as_wildcard(TSLexer *lexer) {
    if (lexer->lookahead == '{') return true;
    pass_blanks(lexer);
    return is_one_of(lexer->lookahead, "})],");
}

static bool only_comment_remains(TSLexer *lexer) {
    pass_blanks(lexer);
    if (lexer->lookahead != '#') return at_line_end(lexer);
    advance(lexer);
    return !continues_as_wildcard(lexer);
}

static bool scan_in_maths(TSLexer *lexer, const bool *valid, Gap gap) {
    int32_t c = lexer->lookahead;
    lexer->mark_end(lexer);
    if (valid[UNCLOSED] && (c == '$' || lexer->eof(lexer))) return emit(lexer, UNCLOSED);
    // A statement that is being typed at the end of the file is a statement already.
    if (lexer->eof(lexer)) return valid[TERMINATOR] && emit(lexer, TERMINATOR);

    advance(lexer);
    if (c == '#') {
        lexer->mark_end(lexer);
        bool is_wildcard = !gap.has_space || (!gap.has_line_break && continues_as_wildcard(lexer));
        return valid[WILDCARD] && is_wildcard && emit(lexer, WILDCARD);
    }
    if (!is_one_of(c, ".;:")) return false;
    // Open brackets close first, each with an empty token in front of the terminator.
    if (valid[UNCLOSED]) return only_comment_remains(lexer) && emit(lexer, UNCLOSED);
    // A declaration may end in several, as in `A::Depends(x)..`.
    while (is_one_of(lexer->lookahead, ".;")) advance(lexer);
    lexer->mark_end(lexer);
    return valid[TERMINATOR] && only_comment_remains(lexer) && emit(lexer, TERMINATOR);
}

// Just after `::`. The name may still be missing, but what follows it must not be the rest of a string.
static bool continues_as_property(TSLexer *lexer) {
    pass_blanks(lexer);
    while (is_word(lexer->lookahead)) advance(lexer);
    pass_blanks(lexer);
    if (is_one_of(lexer->lookahead, "({")) return true;
    if (is_one_of(lexer->lookahead, ".;:")) advance(lexer);
    return only_comment_remains(lexer);
}

// Looks ahead for a `:=` or `::` outside brackets, and announces the statement with an empty token.
static bool scan_statement_start(TSLexer *lexer) {
    lexer->mark_end(lexer);
    bool may_span_lines = lexer->lookahead == '{';
    bool is_target = is_word(lexer->lookahead);
    bool has_parameters = false;
    int depth = 0;

    for (int32_t previous = '\n', c; !lexer->eof(lexer); previous = c) {
        c = lexer->lookahead;
        advance(lexer);
        if (is_one_of(c, "([{")) {
            has_parameters |= depth == 0 && c == '(';
            depth++;
        } else if (is_one_of(c, ")]}")) {
            depth--;
        } else if (c == '"' || (c == '\'' && !is_word(previous) && !is_one_of(previous, "'}"))) {
            if (depth == 0) return false;
            pass_string(lexer, c);
        } else if (c == '#' && is_one_of(previous, " \t\n") && !continues_as_wildcard(lexer)) {
            pass_line(lexer, false);
        } else if (depth > 0) {
            if (c == '\n' && !may_span_lines) return false;
        } else if (c == ':' && lexer->lookahead == '=') {
            return is_target && emit(lexer, has_parameters ? FUNCTION_START : ASSIGNMENT_START);
        } else if (c == ':' && lexer->lookahead == ':') {
            advance(lexer);
            return continues_as_property(lexer) && emit(lexer, DECLARATION_START);
        } else if (is_one_of(c, "\n:=$")) {
            return false;
        } else if (!is_blank(c)) {
            is_target &= c == '.' || (is_word(c) && !is_blank(previous));
        }
    }
    return false;
}

static uint16_t current_indent(const Blocks *blocks) {
    return blocks->count > 0 ? blocks->indents[blocks->count - 1] : 0;
}

// The tokens of layout are empty and stand before the line break, so each of them sees the break again.
static bool scan_layout(Blocks *blocks, TSLexer *lexer, const bool *valid, uint16_t indent, uint16_t first_indent) {
    uint16_t current = current_indent(blocks);
    bool recovering = valid[ERROR_SENTINEL];
    if (valid[INDENT] && !recovering && indent > current && blocks->count < MAX_BLOCKS) {
        blocks->indents[blocks->count++] = indent;
        return emit(lexer, INDENT);
    }
    // A comment that is indented like the block still belongs to it.
    if (valid[DEDENT] && indent < current && first_indent < current) {
        blocks->count--;
        return emit(lexer, DEDENT);
    }
    return valid[NEWLINE] && !recovering && emit(lexer, NEWLINE);
}

bool tree_sitter_cdb_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
    lexer->mark_end(lexer);
    Gap gap = skip_gap(lexer);
    bool recovering = valid[ERROR_SENTINEL];
    bool in_maths = !recovering && (valid[TERMINATOR] || valid[WILDCARD] || valid[UNCLOSED]);
    if (in_maths && !(valid[NEWLINE] && gap.has_line_break)) return scan_in_maths(lexer, valid, gap);

    bool before_comment = lexer->lookahead == '#';
    if (gap.has_line_break) {
        // Comments have no say in indentation: the next line of code decides.
        Gap code = gap;
        while (lexer->lookahead == '#') {
            pass_line(lexer, true);
            code = skip_gap(lexer);
        }
        if (scan_layout(payload, lexer, valid, code.indent, gap.indent)) return true;
    }
    if (before_comment || (recovering && !gap.has_line_break)) return false;
    // Announcing a statement below a half-typed one keeps the error from swallowing the rest of the file.
    bool leaves_expression = valid[OPEN_PARENTHESIS] && gap.has_line_break && gap.indent <= current_indent(payload);
    return (valid[DECLARATION_START] || leaves_expression) && scan_statement_start(lexer);
}

void *tree_sitter_cdb_external_scanner_create(void) { return ts_calloc(1, sizeof(Blocks)); }

void tree_sitter_cdb_external_scanner_destroy(void *payload) { ts_free(payload); }

unsigned tree_sitter_cdb_external_scanner_serialize(void *payload, char *buffer) {
    Blocks *blocks = payload;
    unsigned length = blocks->count * sizeof(uint16_t);
    memcpy(buffer, blocks->indents, length);
    return length;
}

void tree_sitter_cdb_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
    Blocks *blocks = payload;
    blocks->count = length / sizeof(uint16_t);
    if (length > 0) memcpy(blocks->indents, buffer, length);
}
