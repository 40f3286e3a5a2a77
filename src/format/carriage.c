#include <string.h>

#include <hasp/carriage.h>
#include <hasp/writer.h>

/* In a forms control buffer. */
#define FCB_INDEX 0x80 /* a first byte that is not a line's */
#define FCB_INDEX_LEFT 0x40
#define FCB_POSITION 0x1f
#define FCB_FLAG 0x10 /* on line 1, eight lines an inch; later, the last */
#define FCB_CHANNEL 0x0f

#define CENT_SIGN 0xa2
#define NOT_SIGN 0xac

/* The two that EBCDIC bands have beyond ASCII are in both sets. */
static bool
in_print_set(unsigned set, uint16_t character)
{
	if (set == 0 || character == CENT_SIGN || character == NOT_SIGN)
		return true;
	return character <= (set == 64 ? '_' : '~') || character == '|';
}

void
carriage_start(struct carriage *carriage, struct writer *writer)
{
	const struct codepage *page = writer->codepage;
	unsigned set = writer->form.print_set;

	*carriage = (struct carriage){ .writer = writer };
	for (unsigned byte = 0; byte < 256; byte++) {
		struct glyph *glyph = &carriage->glyphs[byte];
		uint16_t character =
		    page->printable[set == 64 ? page->upper[byte] : byte];
		char utf8[UTF8_MAX];

		glyph->length = (uint8_t)utf8_encode(
		    in_print_set(set, character) ? character : ' ', utf8);
		memcpy(glyph->utf8, utf8, glyph->length);
	}
}

size_t
carriage_trim(const struct carriage *carriage, const struct record *record)
{
	size_t length = record->length;

	while (length > 0 &&
	    carriage->glyphs[record->data[length - 1]].utf8[0] == ' ')
		length--;
	return length;
}

char *
carriage_type(const struct carriage *carriage, const uint8_t *data,
    size_t length, char *out)
{
	for (size_t i = 0; i < length; i++) {
		struct glyph glyph = carriage->glyphs[data[i]];

		/* Copying the whole entry is one store. */
		memcpy(out, &glyph, sizeof(glyph));
		out += glyph.length;
	}
	return out;
}

struct advance
carriage_advance(uint8_t control)
{
	struct advance advance = { .before = (control & CONTROL_BEFORE) != 0 };

	control &= (uint8_t)~CONTROL_BEFORE;
	if (control >= CONTROL_SKIP(1) &&
	    control <= CONTROL_SKIP(FORM_CHANNELS))
		advance.channel = control & 0x0fU;
	else if (control >= CONTROL_SPACE(0) && control <= CONTROL_SPACE(3))
		advance.lines = control & 3U;
	else
		advance.lines = 1;
	return advance;
}

static struct motion
space(struct carriage *carriage, unsigned lines)
{
	unsigned length = carriage->writer->form.lines;

	carriage->printed &= lines == 0;
	for (carriage->line += lines; carriage->line >= length;
	     carriage->line -= length) {
		carriage->page++;
		carriage->overflowed = true;
	}
	return (struct motion){ .lines = lines };
}

static struct motion
eject(struct carriage *carriage, unsigned line)
{
	carriage->page++;
	carriage->line = line;
	carriage->printed = carriage->overflowed = false;
	return (struct motion){ .eject = true, .lines = line };
}

/* The first line from this one on that has the channel, or -1. */
static int
find_channel(const struct form *form, unsigned channel, unsigned from)
{
	for (unsigned line = from; line < form->lines; line++)
		if (form->channels[line] >> (channel - 1) & 1)
			return (int)line;
	return -1;
}

/* The paper is at the top already, but perhaps only by spacing there. */
static struct motion
stay_at_top(struct carriage *carriage)
{
	struct motion motion = { .eject = carriage->overflowed };

	carriage->overflowed = false;
	return motion;
}

static struct motion
skip(struct carriage *carriage, unsigned channel, bool may_stay)
{
	const struct form *form = &carriage->writer->form;
	int first = find_channel(form, channel, 0);
	int next = find_channel(form, channel, carriage->line + !may_stay);

	if (first == -1 && channel != 1) {
		writer_remark(carriage->writer,
		    "the form has no channel %u; a line was spaced instead",
		    channel);
		return space(carriage, 1);
	}
	if (may_stay && carriage->line == 0 && first <= 0)
		return stay_at_top(carriage);
	if (next != -1)
		return space(carriage, (unsigned)next - carriage->line);
	return eject(carriage, first == -1 ? 0 : (unsigned)first);
}

struct motion
carriage_move(struct carriage *carriage, struct advance advance)
{
	if (advance.channel == 0)
		return space(carriage, advance.lines);
	return skip(
	    carriage, advance.channel, advance.before && !carriage->printed);
}

static bool
read_fcb(struct form *form, const uint8_t *image, size_t length)
{
	form->index = 1;
	if (length > 0 && (*image & FCB_INDEX)) {
		if (!(*image & FCB_INDEX_LEFT) && (*image & FCB_POSITION) != 0)
			form->index = *image & FCB_POSITION;
		image++;
		length--;
	}
	memset(form->channels, 0, sizeof(form->channels));
	for (unsigned line = 0; line < length && line < FORM_MAX_LINES;
	     line++) {
		unsigned channel = image[line] & FCB_CHANNEL;

		if (channel > FORM_CHANNELS || image[line] > FCB_POSITION)
			return false;
		form->channels[line] = (uint16_t)(1U << channel >> 1);
		form->lines = line + 1;
		if (line == 0)
			form->lines_per_inch = image[0] & FCB_FLAG ? 8 : 6;
		else if ((image[line] & FCB_FLAG) || line + 1 == length)
			return true;
	}
	return false;
}

struct motion
carriage_load(struct carriage *carriage, const struct record *record)
{
	struct form form = carriage->writer->form;

	if (!read_fcb(&form, record->data, record->length)) {
		writer_remark(carriage->writer,
		    "the host loaded an invalid forms control buffer, "
		    "which was ignored");
		return (struct motion){ 0 };
	}
	carriage->writer->form = form;
	if (carriage->line == 0 && !carriage->printed)
		return stay_at_top(carriage);
	return eject(carriage, 0);
}
