#include <stdbool.h>
#include <string.h>

#include "sectors.h"

#define IMD_SIGNATURE "IMD "
#define IMD_END_OF_COMMENT 0x1a
#define IMD_MAX_COMMENT 65536
#define IMD_MAX_TRACKS 512
#define IMD_CYLINDER_MAP 0x80
#define IMD_HEAD_MAP 0x40

/* A sector's type, less one, is made of these; type 0 has no data. */
#define IMD_FILLED 1
#define IMD_DELETED 2
#define IMD_ERROR 4

struct imd_track {
	uint8_t cylinder, head, count, size;
	uint8_t numbers[255], cylinders[255];
};

/* Some images leave out the spare tracks. */
static int
read_plain(struct sector *sectors, struct input *input, struct error *error)
{
	const uint8_t *data;
	ssize_t more;

	for (size_t i = 0; i < DISKETTE_SECTORS; i++) {
		sectors[i].offset = input->offset;
		if (i == DISKETTE_USED_TRACKS * TRACK_SECTORS &&
		    input_peek(input, 1, &data, error) == 0)
			return 0;
		data = input_need(input, SECTOR_SIZE, "a sector", error);
		if (data == NULL)
			return -1;
		memcpy(sectors[i].data, data, SECTOR_SIZE);
		sectors[i].state = SECTOR_GOOD;
	}
	if ((more = input_peek(input, 1, &data, error)) == 1)
		return input_refuse(input, input->offset, error,
		    "too long for 77 tracks of 26 sectors of 128 bytes");
	return (int)more;
}

static int
read_imd_sector(struct sector *sector, struct input *input, struct error *error)
{
	const uint8_t *p = input_need(input, 1, "a sector", error);
	unsigned type;

	if (p == NULL)
		return -1;
	sector->offset = input->offset - 1;
	sector->state = SECTOR_MISSING;
	if (*p == 0)
		return 0;
	if ((type = *p - 1U) > (IMD_FILLED | IMD_DELETED | IMD_ERROR))
		return input_refuse(input, sector->offset, error,
		    "%02X is not a type of sector", *p);
	p = input_need(
	    input, type & IMD_FILLED ? 1 : SECTOR_SIZE, "a sector", error);
	if (p == NULL)
		return -1;
	for (size_t i = 0; i < SECTOR_SIZE; i++)
		sector->data[i] = p[type & IMD_FILLED ? 0 : i];
	sector->state = type & IMD_ERROR ? SECTOR_BAD : SECTOR_GOOD;
	sector->control = (type & IMD_DELETED) != 0;
	return 0;
}

static int
read_imd_maps(struct imd_track *track, struct input *input, struct error *error)
{
	bool cylinders = (track->head & IMD_CYLINDER_MAP) != 0;
	size_t maps = 1U + cylinders + ((track->head & IMD_HEAD_MAP) != 0);
	const uint8_t *p =
	    input_need(input, maps * track->count, "a sector map", error);

	if (p == NULL)
		return -1;
	memcpy(track->numbers, p, track->count);
	memset(track->cylinders, track->cylinder, track->count);
	if (cylinders)
		memcpy(track->cylinders, p + track->count, track->count);
	return 0;
}

/* A sector goes where its own address says, which passes over bad tracks. */
static int
read_imd_track(struct sector *sectors, struct input *input, struct error *error)
{
	struct imd_track track;
	const uint8_t *p;
	int result = input_take(input, 5, &p, "a track's header", error);

	if (result != 1)
		return result;
	track = (struct imd_track){
		.cylinder = p[1], .head = p[2], .count = p[3], .size = p[4]
	};
	if (track.count > 0 && (track.size != 0 || (track.head & 1)))
		return input_refuse(input, input->offset - 5, error,
		    "track %u is not of a one-sided diskette with 128-byte sectors",
		    track.cylinder);
	if (read_imd_maps(&track, input, error) == -1)
		return -1;
	for (size_t i = 0; i < track.count; i++) {
		unsigned at = track.cylinders[i],
			 number = track.numbers[i] - 1U;
		struct sector sector = { 0 };

		if (read_imd_sector(&sector, input, error) == -1)
			return -1;
		if (at < DISKETTE_TRACKS && number < TRACK_SECTORS)
			sectors[at * TRACK_SECTORS + number] = sector;
	}
	return 1;
}

int
sectors_read(struct sector *sectors, struct input *input, struct error *error)
{
	const uint8_t *data, *end;
	ssize_t n = input_peek(input, IMD_MAX_COMMENT, &data, error);
	int result = 1;

	if (n == -1)
		return -1;
	if (n < 4 || memcmp(data, IMD_SIGNATURE, 4) != 0)
		return read_plain(sectors, input, error);
	if ((end = memchr(data, IMD_END_OF_COMMENT, (size_t)n)) == NULL)
		return input_refuse(input, (uint64_t)n, error,
		    "the image's comment has no end");
	input_skip(input, (size_t)(end + 1 - data));
	for (unsigned i = 0; i < IMD_MAX_TRACKS && result == 1; i++)
		result = read_imd_track(sectors, input, error);
	if (result == 1)
		return input_refuse(
		    input, input->offset, error, "too many tracks");
	return result;
}
