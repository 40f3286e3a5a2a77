#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/codepage.h>

#include "labels.h"

#define LABEL_SIZE 80
#define COUNT_MODULUS 1000000

/* Offsets in the labels. */
enum {
	VOL1_SERIAL = 4,
	HDR1_NAME = 4,
	HDR1_VOLUME_SEQUENCE = 27,
	EOF1_BLOCKS = 54,
	HDR2_FORMAT = 4,
	HDR2_RECORD_LENGTH = 10,
	HDR2_CONTROL = 36,
	HDR2_ATTRIBUTE = 38,
	HDR2_BUFFER_OFFSET = 50
};

/* Gives the block in printable ASCII; "" if it is not of a label's size. */
static void
read_text(char text[LABEL_SIZE + 1], const struct tape *tape, bool ascii,
    const struct codepage *page)
{
	size_t length = tape->length == LABEL_SIZE ? LABEL_SIZE : 0;

	for (size_t i = 0; i < length; i++) {
		unsigned c =
		    ascii ? tape->block[i] : page->printable[tape->block[i]];

		text[i] = (char)(c > '~' ? '?' : c < ' ' ? ' ' : c);
	}
	text[length] = '\0';
}

static bool
is(const char *text, const char *type)
{
	return strncmp(text, type, strlen(type)) == 0;
}

static void
copy_word(char *word, const char *field, size_t width)
{
	while (width > 0 && field[width - 1] == ' ')
		width--;
	memcpy(word, field, width);
	word[width] = '\0';
}

/* 0 if the field is not a number. */
static size_t
number_at(const char *field, size_t width)
{
	char digits[LABEL_SIZE];

	copy_word(digits, field, width);
	return (size_t)strtonum(digits, 0, COUNT_MODULUS, NULL);
}

static void
take_volume(
    struct labels *labels, const struct tape *tape, const struct codepage *page)
{
	char text[LABEL_SIZE + 1] = "";

	labels->ascii = tape->block[0] == 'V';
	read_text(text, tape, labels->ascii, page);
	labels->present = is(text, "VOL1");
	labels->ascii &= labels->present;
	labels->phase = labels->present ? PHASE_HEADER : PHASE_UNLABELLED;
	if (labels->present)
		copy_word(labels->volume, text + VOL1_SERIAL,
		    sizeof(labels->volume) - 1);
}

static void
take_format(struct labels *labels, const char *text)
{
	struct tape_dataset *set = &labels->set;
	char attribute = text[HDR2_ATTRIBUTE];

	set->length = number_at(text + HDR2_RECORD_LENGTH, 5);
	set->control = text[HDR2_CONTROL];
	if (labels->ascii)
		set->prefix = number_at(text + HDR2_BUFFER_OFFSET, 2);
	snprintf(set->format, sizeof(set->format), "%c%s%s", text[HDR2_FORMAT],
	    attribute == 'B' || attribute == 'R' ? "B" : "",
	    attribute == 'S' || attribute == 'R' ? "S" : "");
}

static void
take_header(struct labels *labels, const char *text)
{
	struct tape_dataset *set = &labels->set;

	if (is(text, "HDR1") && !labels->in_group) {
		*set = (struct tape_dataset){ .number = set->number + 1,
			.control = ' ',
			.in_part =
			    number_at(text + HDR1_VOLUME_SEQUENCE, 4) > 1 };
		copy_word(set->name, text + HDR1_NAME, LABEL_NAME_LENGTH);
		labels->in_group = true;
	} else if (is(text, "HDR2") && labels->in_group) {
		take_format(labels, text);
	} else if (!labels->in_group && !is(text, "VOL") && !is(text, "UVL")) {
		labels->phase = PHASE_UNLABELLED;
	}
}

/* Some programs leave the count at 0. */
static void
take_trailer(struct labels *labels, const char *text)
{
	struct tape_dataset *set = &labels->set;
	size_t count;

	if (labels->in_group)
		return;
	if (!is(text, "EOF1") && !is(text, "EOV1")) {
		labels->phase = PHASE_UNLABELLED;
		return;
	}
	count = number_at(text + EOF1_BLOCKS, 6);
	set->miscounted = count != 0 && count != set->blocks % COUNT_MODULUS;
	set->in_part |= is(text, "EOV1");
	labels->in_group = true;
}

static void
take_mark(struct labels *labels)
{
	if (labels->phase == PHASE_DATA)
		labels->phase = PHASE_TRAILER;
	else if (!labels->in_group)
		labels->phase = PHASE_UNLABELLED;
	else if (labels->phase == PHASE_HEADER)
		labels->phase = PHASE_DATA;
	else
		labels->phase = PHASE_HEADER;
	labels->in_group = false;
}

void
labels_follow(struct labels *labels, const struct tape *tape,
    enum tape_event event, const struct codepage *page)
{
	char text[LABEL_SIZE + 1] = "";

	if (event == TAPE_MARK) {
		take_mark(labels);
	} else if (labels->phase == PHASE_START) {
		take_volume(labels, tape, page);
	} else if (labels->phase == PHASE_DATA) {
		labels->set.blocks++;
	} else if (labels->phase != PHASE_UNLABELLED) {
		read_text(text, tape, labels->ascii, page);
		if (labels->phase == PHASE_HEADER)
			take_header(labels, text);
		else
			take_trailer(labels, text);
	}
}

bool
labels_match(const struct tape_dataset *set, const char *name)
{
	size_t length = strlen(name);

	if (strtonum(name, 1, COUNT_MODULUS, NULL) == set->number)
		return true;
	if (length > LABEL_NAME_LENGTH)
		name += length - LABEL_NAME_LENGTH;
	return strcasecmp(set->name, name) == 0;
}
