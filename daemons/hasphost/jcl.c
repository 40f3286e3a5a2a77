/* The meaning of JOB, EXEC and DD statements. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "options.h"
#include "run.h"

static const struct {
	const char *operation;
	size_t positionals;
	const char *keywords;
} grammar[] = {
	{ "JOB", 2,
	    " ADDRSPC CLASS COND GROUP MSGCLASS MSGLEVEL NOTIFY PASSWORD"
	    " PERFORM PROFILE PRTY RD REGION RESTART ROLL TIME TYPRUN USER " },
	{ "EXEC", 1,
	    " ACCT ADDRSPC COND DPRTY DYNAMNBR PARM PERFORM PGM PROC RD REGION"
	    " ROLL TIME " },
	{ "DD", 1,
	    " AFF AMP BLKSIZE BURST CHARS CHKPT COPIES DCB DDNAME DEST DISP DLM"
	    " DSID DSN DSNAME DSORG FCB FLASH FREE HOLD LABEL LRECL MODIFY"
	    " MSVGP OUTLIM PROTECT QNAME RECFM SEP SPACE SPLIT SUBALLOC SUBSYS"
	    " SYSOUT TERM UCS UNIT VOL VOLUME " },
};

static bool
is_listed(const char *list, const char *word, size_t length)
{
	char spaced[VALUE_SIZE + 2];

	snprintf(spaced, sizeof(spaced), " %.*s ", (int)length, word);
	return strstr(list, spaced) != NULL;
}

static bool
balanced(const char *operands)
{
	bool quoted = false;
	int depth = 0;

	for (const char *p = operands; *p != '\0' && depth >= 0; p++) {
		quoted ^= *p == '\'';
		if (!quoted)
			depth += (*p == '(') - (*p == ')');
	}
	return depth == 0;
}

static const char *
check_operands(const char *list, size_t positionals, const char *keywords)
{
	char item[VALUE_SIZE];

	for (size_t i = 0; operand_next(&list, item); i++) {
		size_t length = operand_keyword(item);

		if (length > 0 && !is_listed(keywords, item, length))
			return "IEF630I UNIDENTIFIED KEYWORD";
		if (length == 0 && i >= positionals)
			return "IEF641I IMPROPER SUBPARAMETER LIST";
	}
	return NULL;
}

static bool
calls_procedure(const struct statement *s)
{
	char value[VALUE_SIZE];

	return statement_is(s, "EXEC") &&
	    (operand_at(s->operands, 0, value) ||
		operand_named(s->operands, "PROC", value));
}

const char *
jcl_check(const struct statement *s)
{
	size_t i = 0;

	while (i < NITEMS(grammar) && !statement_is(s, grammar[i].operation))
		i++;
	if (i == NITEMS(grammar))
		return "IEF605I UNIDENTIFIED OPERATION FIELD";
	if (s->unfinished)
		return "IEF621I EXPECTED CONTINUATION NOT RECEIVED";
	if (s->too_long)
		return "IEF642I EXCESSIVE PARAMETER LENGTH";
	if (!balanced(s->operands))
		return "IEF622I UNBALANCED PARENTHESIS";
	if (calls_procedure(s))
		return "IEF612I PROCEDURE NOT FOUND";
	if (!statement_good_name(s->name) &&
	    (s->name[0] != '\0' || statement_is(s, "JOB")))
		return "IEF662I INVALID LABEL";
	return check_operands(
	    s->operands, grammar[i].positionals, grammar[i].keywords);
}

static bool
parse_test(struct cond *cond, const char *list)
{
	struct cond_test *test = &cond->tests[cond->count];
	char value[VALUE_SIZE];
	const char *why;

	if (cond->count == COND_TESTS)
		return false;
	operand_at(list, 0, value);
	test->code = (unsigned)strtonum(value, 0, 4095, &why);
	operand_at(list, 1, value);
	if (why != NULL || strlen(value) != 2 ||
	    !is_listed(" GT GE EQ LT LE NE ", value, 2))
		return false;
	snprintf(test->relation, sizeof(test->relation), "%s", value);
	operand_at(list, 2, value);
	snprintf(test->step, sizeof(test->step), "%s", value);
	cond->count++;
	return true;
}

static const char *
parse_cond(struct cond *cond, const char *operands)
{
	const char *const wrong =
	    "IEF643I UNIDENTIFIED PARAMETER IN THE COND FIELD";
	char list[VALUE_SIZE], item[VALUE_SIZE];

	operand_named(operands, "COND", list);
	if (list[0] >= '0' && list[0] <= '9')
		return parse_test(cond, list) ? NULL : wrong;
	for (size_t i = 0; operand_at(list, i, item); i++) {
		if (strcmp(item, "EVEN") == 0)
			cond->even = true;
		else if (strcmp(item, "ONLY") == 0)
			cond->only = true;
		else if (!parse_test(cond, item))
			return wrong;
	}
	return NULL;
}

const char *
jcl_job(struct run *run, const struct statement *s)
{
	char value[VALUE_SIZE];

	if (operand_named(s->operands, "CLASS", value) && strlen(value) > 1)
		return "IEF642I EXCESSIVE PARAMETER LENGTH IN THE CLASS FIELD";
	if (operand_at(s->operands, 1, value) &&
	    strlen(value) >= sizeof(run->job->r.programmer))
		return "IEF642I EXCESSIVE PARAMETER LENGTH ON THE JOB STATEMENT";
	return parse_cond(&run->cond, s->operands);
}

const char *
jcl_exec(struct run *run, const struct statement *s)
{
	char value[VALUE_SIZE];
	struct step *step;

	if (run->nsteps == STEPS_MAX)
		return "IEF602I EXCESSIVE NUMBER OF EXECUTE STATEMENTS";
	run->steps = xreallocarray(run->steps, run->nsteps + 1, sizeof(*step));
	step = &run->steps[run->nsteps++];
	*step = (struct step){ .first_dd = run->ndds };
	snprintf(step->name, sizeof(step->name), "%s", s->name);
	if (!operand_named(s->operands, "PGM", value) || value[0] == '\0')
		return "IEF632I FORMAT ERROR ON THE EXEC STATEMENT";
	if (strlen(value) >= sizeof(step->program) && value[0] != '*')
		return "IEF642I EXCESSIVE PARAMETER LENGTH IN THE PGM FIELD";
	snprintf(step->program, sizeof(step->program), "%s", value);
	operand_named(s->operands, "PARM", value);
	if (strlen(value) >= sizeof(step->parm))
		return "IEF642I EXCESSIVE PARAMETER LENGTH IN THE PARM FIELD";
	snprintf(step->parm, sizeof(step->parm), "%s", value);
	return parse_cond(&step->cond, s->operands);
}

static char
carriage_of(const char *operands)
{
	char dcb[VALUE_SIZE], recfm[VALUE_SIZE];
	const char *letter;

	operand_named(operands, "DCB", dcb);
	if (!operand_named(dcb, "RECFM", recfm))
		operand_named(operands, "RECFM", recfm);
	if ((letter = strpbrk(recfm, "AM")) == NULL)
		return '\0';
	return *letter;
}

static const char *
parse_sysout(const struct run *run, struct dd *dd, const char *operands)
{
	char list[VALUE_SIZE], value[VALUE_SIZE];
	const char *why = NULL;

	operand_named(operands, "SYSOUT", list);
	operand_at(list, 0, value);
	if (strlen(value) > 1)
		return "IEF642I EXCESSIVE PARAMETER LENGTH IN THE SYSOUT FIELD";
	dd->kind = DD_SYSOUT;
	dd->class = value[0];
	if (dd->class == '*' || dd->class == '\0')
		dd->class = run->job->r.msgclass;
	dd->queue = strchr(options.punch_classes, dd->class) != NULL ?
	    QUEUE_PUNCH :
	    QUEUE_PRINT;
	operand_at(list, 2, value);
	snprintf(dd->forms, sizeof(dd->forms), "%s", value);
	operand_named(operands, "FCB", list);
	operand_at(list, 0, value);
	snprintf(dd->fcb, sizeof(dd->fcb), "%s", value);
	dd->held = operand_named(operands, "HOLD", value) && value[0] == 'Y';
	dd->copies = 1;
	if (operand_named(operands, "COPIES", value))
		dd->copies = (unsigned)strtonum(value, 1, 255, &why);
	return why == NULL ? NULL :
			     "IEF644I INVALID NUMERIC IN THE COPIES FIELD";
}

/* Replaces *.STEP.DD or *.DD by the name of that data set. */
static bool
refer_back(const struct run *run, struct dd *dd)
{
	const char *name = strrchr(dd->dsn, '.');
	char path[DSN_SIZE];

	for (size_t i = run->nsteps; name != NULL && i-- > 0;) {
		const struct dd *old = step_dd(run, &run->steps[i], name + 1);

		snprintf(
		    path, sizeof(path), "*.%s%s", run->steps[i].name, name);
		if (old != NULL && old != dd &&
		    (name == dd->dsn + 1 || strcmp(path, dd->dsn) == 0)) {
			memcpy(dd->dsn, old->dsn, sizeof(dd->dsn));
			return true;
		}
	}
	return false;
}

static const char *
parse_dataset(const struct run *run, struct dd *dd, const char *operands)
{
	char value[VALUE_SIZE];

	if (!operand_named(operands, "DSN", value) &&
	    !operand_named(operands, "DSNAME", value))
		snprintf(value, sizeof(value), "&&R%07zu", run->ndds);
	if (strlen(value) >= sizeof(dd->dsn))
		return "IEF642I EXCESSIVE PARAMETER LENGTH IN THE DSNAME FIELD";
	snprintf(dd->dsn, sizeof(dd->dsn), "%s", value);
	dd->kind = strcmp(value, "NULLFILE") == 0 ? DD_DUMMY : DD_DATASET;
	if (value[0] == '*' && !refer_back(run, dd))
		return "IEF645I INVALID REFERBACK IN THE DSNAME FIELD";
	return NULL;
}

const char *
jcl_dd(struct run *run, const struct statement *s)
{
	char value[VALUE_SIZE];
	struct dd *dd;

	if (run->nsteps == 0)
		return s->name[0] == '\0' || strcmp(s->name, "JOBLIB") == 0 ||
			strcmp(s->name, "JOBCAT") == 0 ?
		    NULL :
		    "IEF606I MISPLACED DD STATEMENT";
	if (run->ndds == DDS_MAX)
		return "IEF649I EXCESSIVE NUMBER OF DD STATEMENTS";
	run->dds = xreallocarray(run->dds, run->ndds + 1, sizeof(*dd));
	dd = &run->dds[run->ndds++];
	*dd = (struct dd){ .carriage = carriage_of(s->operands) };
	snprintf(dd->name, sizeof(dd->name), "%s", s->name);
	run->steps[run->nsteps - 1].ndds++;
	if (!operand_at(s->operands, 0, value))
		return operand_named(s->operands, "SYSOUT", value) ?
		    parse_sysout(run, dd, s->operands) :
		    parse_dataset(run, dd, s->operands);
	if (strcmp(value, "*") == 0 || strcmp(value, "DATA") == 0)
		dd->kind = DD_INSTREAM;
	else if (strcmp(value, "DUMMY") != 0 && strcmp(value, "DYNAM") != 0)
		return "IEF643I UNIDENTIFIED POSITIONAL PARAMETER ON THE DD STATEMENT";
	return NULL;
}
