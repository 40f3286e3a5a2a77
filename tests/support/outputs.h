/*
 * Outputs written as tests/traces/decoded has them: a line is a record's
 * control in hex, a blank, and its text, which for a punch is in hex too.
 */
#ifndef TESTS_OUTPUTS_H
#define TESTS_OUTPUTS_H

#include <stddef.h>
#include <stdint.h>

#include <hasp/codepage.h>
#include <hasp/dialect.h>
#include <hasp/record.h>

#define END_OF_FILE "80 <end of file>\n"
#define PRINTER STREAM(STREAM_PRINTER, 1)
#define PUNCH STREAM(STREAM_PUNCH, 1)

/* Makes a recfile of the text, up to an end of file, and moves past that. */
int outputs_next(const char **text, uint8_t stream);

/* A file that holds these bytes. */
int outputs_file(const void *, size_t);

/* A file in tests/traces/decoded, or a named folder, for the caller to free. */
char *outputs_trace(const char *name);

/* These last as long as the process. */
const struct dialect *outputs_dialect(const char *name);
const struct codepage *outputs_codepage(void);

#endif
