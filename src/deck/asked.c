#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "asked.h"
#include "jcl_card.h"

#define MAX_COPIES 255
#define USUAL_CLASS "A"

void
asked_by_job(json_t *asked, const struct jcl *jcl)
{
	char value[CARD_COLUMNS + 1];

	if (jcl_job_value(jcl, "MSGCLASS", value) &&
	    isalnum((unsigned char)value[0]) && value[1] == '\0')
		doc_set_text(asked, "msgclass", value);
	if (jcl_job_value(jcl, "TYPRUN", value) &&
	    (strcmp(value, "HOLD") == 0 || strcmp(value, "JCLHOLD") == 0))
		doc_set_flag(asked, "held", true);
}

/* N is short for COPIES. */
static void
read_jobparm(json_t *asked, char *text)
{
	struct jcl_field field =
	    jcl_word_at(text, jcl_skip_blanks(text, strlen("/*JOBPARM")));

	text[field.end] = '\0';
	for (char *rest = text + field.start; rest != NULL;) {
		char *value = strsep(&rest, ",");
		const char *keyword = strsep(&value, "=");
		long long copies =
		    value != NULL ? strtonum(value, 1, MAX_COPIES, NULL) : 0;

		if (copies > 0 &&
		    (strcmp(keyword, "COPIES") == 0 ||
			strcmp(keyword, "N") == 0))
			doc_set_number(asked, "copies", copies);
	}
}

/* These return true if the job's output may now come in more than one file. */
static bool
read_control(json_t *asked, char *text)
{
	if (jcl_begins(text, "/*SETUP "))
		doc_set_flag(asked, "held", true);
	else if (jcl_begins(text, "/*JOBPARM "))
		read_jobparm(asked, text);
	else if (jcl_begins(text, "/*ROUTE") && strstr(text, " XEQ ") == NULL)
		doc_set_flag(asked, "routed", true);
	return jcl_begins(text, "/*ROUTE") || jcl_begins(text, "/*OUTPUT") ||
	    doc_number(asked, "copies") > 1;
}

static bool
read_operand(const json_t *asked, const char *operand)
{
	static const char *const dividers[] = { "COPIES=", "DEST=", "FCB=",
		"FREE=", "HOLD=", "OUTPUT=", "SPIN=", "UCS=" };
	const char *class = doc_text(asked, "msgclass");

	for (size_t i = 0; i < NITEMS(dividers); i++)
		if (jcl_begins(operand, dividers[i]))
			return true;
	if (!jcl_begins(operand, "SYSOUT="))
		return false;
	operand += strlen("SYSOUT=");
	return strcmp(operand, "*") != 0 &&
	    strcmp(operand, *class != '\0' ? class : USUAL_CLASS) != 0;
}

/* What a procedure or an included member asks for cannot be seen from here. */
static bool
read_statement(const json_t *asked, const struct jcl *jcl, char *text)
{
	const char *operation = text + jcl->operation.start;
	char *rest = text + jcl->operands.start;

	if (jcl_begins(operation, "INCLUDE ") ||
	    jcl_begins(operation, "OUTPUT ") ||
	    (jcl_begins(operation, "EXEC ") && !jcl_begins(rest, "PGM=")))
		return true;
	text[jcl->operands.end] = '\0';
	while (rest != NULL)
		if (read_operand(asked, strsep(&rest, ",")))
			return true;
	return false;
}

/* These only explain what comes, or does not. */
static void
read_data_set(json_t *asked, const char *text)
{
	if (strstr(text, "COPIES=") != NULL ||
	    (jcl_begins(text, "/*OUTPUT") && strstr(text, "N=") != NULL))
		doc_set_flag(asked, "set_copies", true);
	if (strstr(text, ",HOLD=Y") != NULL)
		doc_set_flag(asked, "holds", true);
	if (strstr(text, "DEST=") != NULL)
		doc_set_flag(asked, "routed", true);
}

void
asked_by_card(json_t *asked, const struct jcl *jcl, enum jcl_kind kind,
    const uint8_t *card)
{
	char text[CARD_COLUMNS + 1];

	if (kind == JCL_JOB)
		doc_set_flag(asked, "one_output", true);
	if (kind != JCL_JOB && kind != JCL_STATEMENT &&
	    kind != JCL_CONTINUATION && kind != JCL_CONTROL)
		return;
	jcl_text(card, text);
	if (!jcl->in_job_statement && !jcl_begins(text, "/*JOBPARM"))
		read_data_set(asked, text);
	if (jcl->in_job_statement)
		asked_by_job(asked, jcl);
	else if (kind == JCL_CONTROL ? read_control(asked, text) :
				       read_statement(asked, jcl, text))
		json_object_del(asked, "one_output");
}
