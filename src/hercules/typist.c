/* From a printer's text back to the records that made it. */
#include <hasp/printout.h>

#define MOST_SPACING 3
#define NOTE_SPACING 2

static void
emit(struct typist *t, uint8_t control)
{
	t->sink(t->context,
	    &(struct record){ t->stream, control, t->length, t->text });
	t->length = 0;
	t->returned = false;
}

/* Gives the text, and blank records after it, until that many feeds remain. */
static void
space(struct typist *t, uint64_t left)
{
	while (t->feeds > left) {
		uint64_t lines = t->feeds - left;

		if (lines > MOST_SPACING)
			lines = MOST_SPACING;
		emit(t, CONTROL_SPACE(lines));
		t->feeds -= lines;
	}
}

/* A line that is fed and then skipped from looks the same as one skipped. */
static void
turn_page(struct typist *t)
{
	space(t, 1);
	emit(t, CONTROL_SKIP(1));
	t->feeds = 0;
}

/* A CR counts only if text follows it: 3.13 and `crlf` both write others. */
static void
begin_line(struct typist *t, uint8_t first)
{
	/* JES2's notes are known by the double space that comes before them. */
	if (first == '$')
		space(t, NOTE_SPACING);
	if (t->feeds > 0)
		space(t, 0);
	else if (t->length == TYPIST_COLUMNS)
		emit(t, CONTROL_SPACE(1));
	else
		emit(t, CONTROL_SPACE(0));
}

void
typist_input(struct typist *t, const uint8_t *bytes, size_t size)
{
	for (const uint8_t *c = bytes; c < bytes + size; c++) {
		if (*c == '\n') {
			t->feeds++;
		} else if (*c == '\r') {
			t->returned = t->length > 0;
		} else if (*c == '\f') {
			turn_page(t);
		} else if (*c != '\0') { /* a hole in the file, not print */
			if (t->feeds > 0 || t->returned ||
			    t->length == TYPIST_COLUMNS)
				begin_line(t, *c);
			t->text[t->length++] = t->page->ebcdic[*c];
		}
	}
}

void
typist_flush(struct typist *t, bool eject)
{
	if (t->length == 0 && t->feeds == 0)
		return;
	if (eject)
		turn_page(t);
	else if (t->feeds > 0)
		space(t, 0);
	else
		emit(t, CONTROL_SPACE(1));
}
