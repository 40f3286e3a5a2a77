/*
 * Data sets on an IBM 3740 diskette, in basic exchange: a record to a sector,
 * and a label for each data set in sectors 8 to 26 of track 0.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "sectors.h"
#include "sources.h"

#define NAME_LENGTH 17

/* Offsets in a label. */
enum {
	LABEL_VOLUME = 4,
	LABEL_NAME = 5,
	LABEL_RECORD_LENGTH = 22,
	LABEL_EXTENT_START = 28,
	LABEL_EXTENT_END = 34,
	LABEL_BYPASS = 40,
	LABEL_EXCHANGE = 43,
	LABEL_MULTIVOLUME = 44,
	LABEL_DATA_END = 74,
	LABEL_SIZE = 80
};

/* The error map lists the sectors whose records were moved to this data set. */
#define MOVED_RECORDS "ERRORSET"
enum { MAP_FORM = 23, MAP_ENTRIES = 24, MAP_END = 72 };

struct dataset {
	char name[NAME_LENGTH + 1];
	const char *fault; /* what is wrong with its label, or NULL */
	uint64_t offset;   /* of the label */
	bool ascii, continued, bypassed;
	int length;
	int start, end; /* sectors; the end is past the last record */
};

struct diskette {
	struct sector sectors[DISKETTE_SECTORS];
	struct dataset sets[TRACK_SECTORS - FIRST_LABEL_SECTOR];
	size_t count;
	const struct dataset *chosen;
	int next;
};

/* Gives a label in printable ASCII, if it is of this type in either code. */
static bool
read_label(const struct source *source, const struct sector *sector,
    const char *type, char text[LABEL_SIZE])
{
	bool ascii = memcmp(sector->data, type, 4) == 0;

	for (size_t i = 0; i < LABEL_SIZE; i++) {
		unsigned c = ascii ?
		    sector->data[i] :
		    source->options.codepage->printable[sector->data[i]];

		text[i] = (char)(c > '~' ? '?' : c < ' ' ? ' ' : c);
	}
	return sector->state == SECTOR_GOOD && !sector->control &&
	    memcmp(text, type, 4) == 0;
}

/* Five digits, after any blanks; or -1. */
static int
number_at(const char *field)
{
	int value = 0;

	for (size_t i = 0; i < 5; i++) {
		if (field[i] >= '0' && field[i] <= '9')
			value = 10 * value + field[i] - '0';
		else if (field[i] != ' ' || value > 0)
			return -1;
	}
	return value;
}

/* An address is two digits of track, the side, and two of sector. */
static int
address_at(const char *field)
{
	int value = number_at(field), sector = value % 1000;

	if (value == -1 || sector < 1 || sector > TRACK_SECTORS)
		return -1;
	return value / 1000 * TRACK_SECTORS + sector - 1;
}

static void
parse_label(struct dataset *set, const char *text)
{
	int last = address_at(text + LABEL_EXTENT_END);

	memcpy(set->name, text + LABEL_NAME, NAME_LENGTH);
	set->name[strcspn(set->name, " ")] = '\0';
	set->length = number_at(text + LABEL_RECORD_LENGTH);
	set->start = address_at(text + LABEL_EXTENT_START);
	set->end = address_at(text + LABEL_DATA_END);
	set->bypassed = text[LABEL_BYPASS] == 'B';
	set->continued = text[LABEL_MULTIVOLUME] != ' ';
	if (text[LABEL_EXCHANGE] != ' ')
		set->fault = "it is not in basic exchange";
	else if (set->length < 1 || set->length > SECTOR_SIZE)
		set->fault = "its record length is not from 1 to 128";
	else if (set->start < TRACK_SECTORS || last < set->start ||
	    last >= DISKETTE_SECTORS)
		set->fault = "its extent is not on the diskette";
	else if (set->end < set->start || set->end > last + 1)
		set->fault = "its end of data is outside its extent";
}

static int
diskette_open(struct source *source, struct error *error)
{
	struct diskette *disk = source->state;
	char text[LABEL_SIZE];

	if (sectors_read(disk->sectors, &source->input, error) == -1)
		return -1;
	for (size_t i = FIRST_LABEL_SECTOR; i < TRACK_SECTORS; i++) {
		const struct sector *sector = &disk->sectors[i];
		struct dataset *set = &disk->sets[disk->count];

		if (sector->state == SECTOR_BAD && !sector->control)
			source_warn(source,
			    "the label in sector %zu was read with an error, "
			    "so a data set may be missing",
			    i + 1);
		if (!read_label(source, sector, "HDR1", text))
			continue;
		parse_label(set, text);
		set->offset = sector->offset;
		set->ascii = sector->data[0] == 'H';
		disk->count++;
	}
	if (disk->count > 0)
		return 0;
	return input_refuse(&source->input,
	    disk->sectors[FIRST_LABEL_SECTOR].offset, error,
	    "track 0 has no data set's label");
}

static int
refuse_choice(
    const struct source *source, const char *name, struct error *error)
{
	const struct diskette *disk = source->state;
	char *names = NULL;

	for (size_t i = 0; i < disk->count; i++)
		names = spec_list_add(names, disk->sets[i].name);
	if (name != NULL)
		error_set(error, "%s: no data set %s; it holds %s",
		    source->path, name, names);
	else
		error_set(error, "%s: choose with dataset=NAME; it holds %s",
		    source->path, names);
	free(names);
	return -1;
}

/* The one named, or else the only one that holds anything to be sent. */
static const struct dataset *
find_dataset(const struct diskette *disk, const char *name)
{
	const struct dataset *found = NULL;

	for (size_t i = 0; i < disk->count; i++) {
		const struct dataset *set = &disk->sets[i];

		if (name != NULL && strcasecmp(set->name, name) == 0)
			return set;
		if (name != NULL ||
		    ((set->end == set->start || set->bypassed ||
			 strcmp(set->name, MOVED_RECORDS) == 0) &&
			disk->count > 1))
			continue;
		if (found != NULL)
			return NULL;
		found = set;
	}
	return found;
}

static int
choose(struct source *source, struct error *error)
{
	struct diskette *disk = source->state;
	const char *name = spec_text(&source->spec, "dataset", NULL);
	const struct dataset *set = find_dataset(disk, name);

	if (set == NULL)
		return refuse_choice(source, name, error);
	if (set->fault != NULL)
		return input_refuse(&source->input, set->offset, error,
		    "data set %s: %s", set->name, set->fault);
	if (set->continued)
		source_warn(
		    source, "%s has parts on other diskettes", set->name);
	disk->chosen = set;
	disk->next = set->start;
	return 0;
}

/* Past column 80, the zeros that fill a sector are as good as blanks. */
static int
make_record(struct source *source, const struct sector *sector,
    struct record *record, struct error *error)
{
	const struct diskette *disk = source->state;
	size_t length = (size_t)disk->chosen->length;

	while (length > CARD_COLUMNS && sector->data[length - 1] == 0)
		length--;
	for (size_t i = 0; i < length; i++) {
		int byte = sector->data[i];

		if (disk->chosen->ascii &&
		    (byte = source->options.codepage->latin1[byte]) == -1)
			return input_refuse(&source->input, sector->offset,
			    error, "byte %zu of the sector is not ASCII",
			    i + 1);
		source->line[i] = (uint8_t)byte;
	}
	record->length = (uint16_t)length;
	return 1;
}

/* The sector that an entry of the error map names, or -1. */
static int
map_entry(const struct sector *map, const char *text, size_t at)
{
	const uint8_t *binary = map->data + at;

	if (text[MAP_FORM] == 'C')
		return address_at(text + at + 1);
	if (binary[2] != 0 || binary[3] < 1 || binary[3] > TRACK_SECTORS)
		return -1;
	return binary[1] * TRACK_SECTORS + binary[3] - 1;
}

/* Where a sector's record was moved to, or -1.  The two lists run in step. */
static int
find_moved(const struct source *source, int from)
{
	const struct diskette *disk = source->state;
	const struct sector *map = &disk->sectors[ERROR_MAP_SECTOR];
	const struct dataset *moved = find_dataset(disk, MOVED_RECORDS);
	char text[LABEL_SIZE];
	size_t width;

	if (moved == NULL || moved->fault != NULL ||
	    !read_label(source, map, "ERMA", text) ||
	    (text[MAP_FORM] != 'B' && text[MAP_FORM] != 'C'))
		return -1;
	width = text[MAP_FORM] == 'B' ? 4 : 6;
	for (size_t at = MAP_ENTRIES; at < MAP_END; at += width) {
		int to = moved->start + (int)((at - MAP_ENTRIES) / width);

		if (map_entry(map, text, at) == from && to < moved->end)
			return to;
	}
	return -1;
}

/* What a control record starts with, in either code. */
static bool
is_marked(const struct source *source, const struct sector *sector, char with)
{
	const struct diskette *disk = source->state;

	return sector->control &&
	    sector->data[0] ==
	    (disk->chosen->ascii ?
		    with :
		    source->options.codepage->latin1[(uint8_t)with]);
}

static int
refuse_sector(
    const struct source *source, int at, const char *why, struct error *error)
{
	const struct diskette *disk = source->state;

	return input_refuse(&source->input, disk->sectors[at].offset, error,
	    "track %d, sector %d %s", at / TRACK_SECTORS,
	    at % TRACK_SECTORS + 1, why);
}

/*
 * 0 if the sector holds no record.  D marks one that was deleted, and F a bad
 * sector that was stepped over; neither need be readable past its mark.  A full
 * stop marks a bad sector whose record is elsewhere.
 */
static int
read_sector(
    struct source *source, int at, struct record *record, struct error *error)
{
	const struct diskette *disk = source->state;
	const struct sector *sector = &disk->sectors[at];

	if (is_marked(source, sector, 'D') || is_marked(source, sector, 'F'))
		return 0;
	if (is_marked(source, sector, '.')) {
		int to = find_moved(source, at);

		if (to == -1 || disk->sectors[to].control)
			return refuse_sector(source, at,
			    "was relocated, and "
			    "the diskette does not show where to",
			    error);
		sector = &disk->sectors[at = to];
	}
	source->start = sector->offset;
	if (sector->state != SECTOR_GOOD)
		return refuse_sector(source, at,
		    sector->state == SECTOR_BAD ? "was read with an error" :
						  "is missing",
		    error);
	if (!sector->control)
		return make_record(source, sector, record, error);
	source_warn(source,
	    "track %d, sector %d has an unknown control "
	    "mark, and was passed over",
	    at / TRACK_SECTORS, at % TRACK_SECTORS + 1);
	return 0;
}

static int
diskette_next(struct source *source, struct record *record, struct error *error)
{
	struct diskette *disk = source->state;
	int result = 0;

	if (disk->chosen == NULL && choose(source, error) == -1)
		return -1;
	while (result == 0 && disk->chosen != NULL &&
	    disk->next < disk->chosen->end)
		result = read_sector(source, disk->next++, record, error);
	return result;
}

static int
diskette_list(struct source *source, FILE *out, struct error *error)
{
	const struct diskette *disk = source->state;
	char text[LABEL_SIZE];
	int result = 0;

	if (read_label(source, &disk->sectors[VOLUME_SECTOR], "VOL1", text))
		fprintf(out, "Volume %.6s\n", text + LABEL_VOLUME);
	fputs("DATA SET          RECORDS LENGTH TRACK SECTOR\n", out);
	for (size_t i = 0; i < disk->count; i++) {
		const struct dataset *set = &disk->sets[i];

		if (set->fault != NULL)
			result = input_refuse(&source->input, set->offset,
			    error, "data set %s: %s", set->name, set->fault);
		else
			fprintf(out, "%-17s %7d %6d %5d %6d\n", set->name,
			    set->end - set->start, set->length,
			    set->start / TRACK_SECTORS,
			    set->start % TRACK_SECTORS + 1);
	}
	return result;
}

static const struct spec_rule rules[] = {
	{ "dataset", SPEC_ANY, 0 },
	SOURCE_RULES,
};

const struct source_ops diskette_source = {
	.size = sizeof(struct diskette),
	.rules = rules,
	.open = diskette_open,
	.next = diskette_next,
	.list = diskette_list,
};
