/* JES2's lace card: eight fields, for four digits of room and four of job. */
#include <string.h>

#include <hasp/punchout.h>

#define FIELDS 8
#define FIELD_COLUMNS 10
#define EDGE 0x6a /* and a field that is blank */
#define ZERO 0x70
#define ONE 0x91

static bool
is_void(uint8_t code)
{
	return code == EDGE || code == EBCDIC_BLANK;
}

/* -1 if it is no field. */
static int
read_field(const uint8_t *field)
{
	uint8_t code = field[1];

	if (!is_void(field[0]) || field[FIELD_COLUMNS - 1] != field[0] ||
	    memcmp(field + 1, field + 2, FIELD_COLUMNS - 3) != 0)
		return -1;
	if (is_void(code) || code == ZERO)
		return 0;
	return code >= ONE && code < ONE + 9 ? 1 + code - ONE : -1;
}

bool
lace_read(const uint8_t card[CARD_COLUMNS], struct lace *lace)
{
	*lace = (struct lace){ 0 };
	for (size_t i = 0; i < FIELDS; i++) {
		unsigned *value = i < FIELDS / 2 ? &lace->room : &lace->number;
		int digit = read_field(card + i * FIELD_COLUMNS);

		if (digit == -1)
			return false;
		*value = 10 * *value + (unsigned)digit;
	}
	return lace->number != 0;
}

/* Numbers are set to the right, with blanks before them. */
static void
make_number(uint8_t *fields, unsigned value)
{
	for (size_t i = FIELDS / 2; i-- > 0 && value > 0; value /= 10)
		memset(fields + i * FIELD_COLUMNS + 1,
		    value % 10 == 0 ? ZERO : (int)(ONE + value % 10 - 1),
		    FIELD_COLUMNS - 2);
}

void
lace_make(uint8_t card[CARD_COLUMNS], struct lace lace)
{
	memset(card, EDGE, CARD_COLUMNS);
	make_number(card, lace.room);
	make_number(card + CARD_COLUMNS / 2, lace.number);
}

enum punched
punch_classify(const uint8_t card[CARD_COLUMNS])
{
	struct lace lace;

	if (record_trim(card, CARD_COLUMNS) == 0)
		return PUNCHED_BLANK;
	return lace_read(card, &lace) ? PUNCHED_LACE : PUNCHED_DATA;
}
