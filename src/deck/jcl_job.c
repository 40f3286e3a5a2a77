/* The names and operands of a JOB statement. */
#include <string.h>

#include "jcl_card.h"

void
jcl_note_job(struct jcl *jcl, const uint8_t *card, enum jcl_kind kind)
{
	size_t n = jcl->name.end - jcl->name.start;

	if (kind == JCL_JOB) {
		jcl->job_name_length = n < JCL_NAME_SIZE ? n : JCL_NAME_SIZE;
		memcpy(jcl->job_name, card + 2, jcl->job_name_length);
		jcl->job_operands_length = 0;
	}
	for (size_t i = jcl->operands.start; i < jcl->operands.end &&
	     jcl->job_operands_length < sizeof(jcl->job_operands);
	     i++)
		jcl->job_operands[jcl->job_operands_length++] = card[i];
}

size_t
jcl_job_name(const struct jcl *jcl, uint8_t name[JCL_NAME_SIZE])
{
	memcpy(name, jcl->job_name, jcl->job_name_length);
	return jcl->job_name_length;
}

size_t
jcl_operand_end(const uint8_t *operands, size_t size, size_t at, size_t *equals)
{
	bool quoted = false;
	int depth = 0;

	for (*equals = 0; at < size; at++) {
		char c = jcl_character(operands[at]);

		if (c == '\'')
			quoted = !quoted;
		else if (!quoted && (c == '(' || c == ')'))
			depth += c == '(' ? 1 : -1;
		else if (!quoted && depth == 0 && c == ',')
			break;
		else if (!quoted && depth == 0 && c == '=' && *equals == 0)
			*equals = at;
	}
	return at;
}

/* Where the second operand starts; at the end if it is not positional. */
static size_t
skip_account(const uint8_t *operands, size_t size)
{
	size_t equals, end = jcl_operand_end(operands, size, 0, &equals);

	return equals == 0 && end < size ? end + 1 : size;
}

size_t
jcl_programmer(const struct jcl *jcl, uint8_t name[JCL_PROGRAMMER_SIZE])
{
	size_t at = skip_account(jcl->job_operands, jcl->job_operands_length);
	size_t n = jcl_unquote(jcl->job_operands + at,
	    jcl->job_operands_length - at, name, JCL_PROGRAMMER_SIZE);

	if (n == SIZE_MAX)
		return 0;
	return n < JCL_PROGRAMMER_SIZE ? n : JCL_PROGRAMMER_SIZE;
}

static void
spell(const uint8_t *from, size_t size, char text[CARD_COLUMNS + 1])
{
	size_t n;

	for (n = 0; n < size && n < CARD_COLUMNS; n++)
		text[n] = jcl_character(from[n]);
	text[n] = '\0';
}

bool
jcl_job_value(
    const struct jcl *jcl, const char *keyword, char value[CARD_COLUMNS + 1])
{
	const uint8_t *operands = jcl->job_operands;
	size_t size = jcl->job_operands_length, end, equals;

	for (size_t at = 0; at < size; at = end + 1) {
		end = jcl_operand_end(operands, size, at, &equals);
		if (equals == 0)
			continue;
		spell(operands + at, equals - at, value);
		if (strcmp(value, keyword) == 0) {
			spell(operands + equals + 1, end - equals - 1, value);
			return true;
		}
	}
	*value = '\0';
	return false;
}
