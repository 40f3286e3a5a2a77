/* haspctl verify: reads a spool, perhaps in use, and changes nothing. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/journal.h>
#include <hasp/queue.h>
#include <hasp/recfile.h>
#include <hasp/status.h>

#include "haspctl.h"

struct survey {
	struct spool spool;
	uint64_t last_deck; /* that the records know of */
	json_t *needs;	    /* the file that each job or part needs, or "" */
	size_t decks, outputs, records, faults;
};

static void fault(struct survey *, const char *, ...) PRINTF_LIKE(2, 3);

static void
fault(struct survey *survey, const char *format, ...)
{
	char text[sizeof(struct error) + 256];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	status_print(stdout, "%s/%s", survey->spool.path, text);
	survey->faults++;
}

static bool
exists(const struct survey *survey, const char *name)
{
	return faccessat(survey->spool.fd, name, F_OK, 0) == 0;
}

static void
need(struct survey *survey, const char *by, const char *prefix, int64_t number,
    bool needed)
{
	char name[SPOOL_NAME_SIZE];

	spool_name(name, prefix, (uint64_t)number);
	doc_set_text(survey->needs, by != NULL ? by : name, needed ? name : "");
}

/* The last word on each job, and on each part of an output, stands. */
static void
take_record(void *context, const char *text, off_t offset, size_t length)
{
	struct survey *survey = context;
	json_t *record = json_loads(text, 0, NULL), *part;
	const int64_t deck = doc_number(record, "deck");
	char *job =
	    xasprintf("%" PRId64 ".%" PRId64, deck, doc_number(record, "job"));
	size_t i;

	(void)offset, (void)length;
	if (deck != 0)
		need(survey, job, QUEUE_PREFIX, deck,
		    doc_is(record, "state", "queued") ||
			doc_is(record, "state", "held"));
	json_array_foreach(json_object_get(record, "parts"), i, part)
		need(survey, NULL, "tmp", json_integer_value(part),
		    !doc_is(record, "state", "done") &&
			!doc_is(record, "state", "kept"));
	if (deck > (int64_t)survey->last_deck)
		survey->last_deck = (uint64_t)deck;
	free(job);
	json_decref(record);
}

/* The names of the files that are needed and missing. */
static json_t *
read_records(struct survey *survey, struct journal *journal)
{
	json_t *missing = json_object(), *name;
	struct error error;
	const char *key;

	survey->needs = json_object();
	if (journal_read(journal, &survey->spool, SPOOL_JOBS, take_record,
		survey, &error) == -1)
		errx(1, "%s", error.text);
	json_object_foreach(survey->needs, key, name)
		if (json_string_length(name) > 0 &&
		    !exists(survey, json_string_value(name)))
			doc_set_flag(missing, json_string_value(name), true);
	survey->records = json_object_size(survey->needs);
	json_decref(survey->needs);
	return missing;
}

/* A file may have been finished with meanwhile, so it must be missed twice. */
static void
check_records(struct survey *survey)
{
	struct journal journal;
	json_t *before = read_records(survey, &journal);
	json_t *missing = read_records(survey, &journal), *flag;
	const char *name;

	if (*journal.damage.text != '\0')
		fault(survey, "%s; jobs that may have been sent will be held",
		    journal.damage.text);
	else if (journal.stray_line != 0)
		fault(survey,
		    SPOOL_JOBS ":%lu: not a record, and will be passed over",
		    journal.stray_line);
	json_object_foreach(missing, name, flag)
		if (doc_flag(before, name))
			fault(survey, "%s: it is on record, but missing", name);
	if (journal.mark > survey->last_deck)
		survey->last_deck = journal.mark;
	json_decref(missing);
	json_decref(before);
}

static void
pass_over(void *context, const char *text, off_t offset, size_t length)
{
	(void)context, (void)text, (void)offset, (void)length;
}

static void
check_keys(struct survey *survey)
{
	static const char outcome[] = "a deck with a new key will be held";
	struct journal journal;
	struct error error;

	if (journal_read(&journal, &survey->spool, SPOOL_KEYS, pass_over, NULL,
		&error) == -1)
		errx(1, "%s", error.text);
	if (*journal.damage.text != '\0')
		fault(survey, "%s; %s", journal.damage.text, outcome);
	if (exists(survey, SPOOL_KEYS JOURNAL_DAMAGED))
		fault(survey, "%s: until this is removed, %s",
		    SPOOL_KEYS JOURNAL_DAMAGED, outcome);
}

static void
check_deck(struct survey *survey, uint64_t number)
{
	json_t *ticket = queue_ticket(&survey->spool, number);
	const json_t *jobs = json_object_get(ticket, "jobs");
	int result = ticket == NULL ? -1 : 0;

	for (size_t i = 0; i < json_array_size(jobs) && result == 0; i++)
		result = queue_check_job(
		    &survey->spool, number, json_array_get(jobs, i));
	if (result == 0)
		survey->decks++;
	else if (errno != ENOENT && errno != EWOULDBLOCK)
		fault(survey, QUEUE_PREFIX "%" PRIu64 ": %s", number,
		    errno == EINVAL ? "it is damaged, and will not be sent" :
				      strerror(errno));
	if (number > survey->last_deck)
		survey->last_deck = number;
	json_decref(ticket);
}

/* Whether reading has stopped at something that is short of the end mark. */
static bool
stops_early(struct recfile *file)
{
	const off_t reached = recfile_tell(file);
	struct record record;

	if (recfile_seek_end(file) != 1 || recfile_tell(file) == reached)
		return false;
	recfile_seek(file, reached); /* more may have come meanwhile */
	return recfile_next(file, &record) == 0;
}

/* One that has no end may be arriving or cut, which is no fault. */
static void
check_output(struct survey *survey, uint64_t number)
{
	char name[SPOOL_NAME_SIZE];
	int fd = openat(survey->spool.fd, spool_name(name, "tmp", number),
	    O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	struct recfile *file = fd == -1 ? NULL : recfile_open(fd);
	struct record record;
	int result = file == NULL ? -1 : 1;

	while (result == 1)
		result = recfile_next(file, &record);
	if (result == 0 && stops_early(file))
		fault(survey, "%s: it is damaged at byte %jd", name,
		    (intmax_t)recfile_tell(file));
	else if (result == 0)
		survey->outputs++;
	else if (fd != -1 ? lseek(fd, 0, SEEK_END) != 0 : errno != ENOENT)
		fault(survey, "%s: it cannot be read as an output", name);
	if (file != NULL)
		recfile_close(file);
	io_close(&fd);
}

static void
check_each(struct survey *survey, const char *prefix,
    void (*check)(struct survey *, uint64_t))
{
	uint64_t *numbers;
	size_t count;

	if (spool_list(survey->spool.fd, prefix, &numbers, &count) == -1)
		err(1, "cannot read %s", survey->spool.path);
	for (size_t i = 0; i < count; i++)
		check(survey, numbers[i]);
	free(numbers);
}

/* Returns the last number given out, which is read after all that use one. */
static uint64_t
check_counter(struct survey *survey)
{
	int fd = openat(survey->spool.fd, SPOOL_SEQUENCE, O_RDONLY | O_CLOEXEC);
	uint64_t last = 0;

	if (fd == -1 ? errno != ENOENT : queue_counter(fd, &last) == -1)
		fault(survey, SPOOL_SEQUENCE ": %s", strerror(errno));
	else if (last < survey->last_deck)
		fault(survey,
		    SPOOL_SEQUENCE ": it is %s; deck numbers will go on past "
				   "any in use",
		    last == 0 ? "damaged or missing" : "an older copy");
	io_close(&fd);
	return last;
}

/* A deck that has never been recorded cannot have been finished with. */
static void
check_unread_decks(struct survey *survey, uint64_t last)
{
	char name[SPOOL_NAME_SIZE];
	struct journal journal;
	struct error ignored;
	uid_t uid;

	for (; last > 0 && queue_owner(&survey->spool, last, &uid); last--) {
		if (exists(survey, spool_name(name, QUEUE_PREFIX, last)))
			continue;
		if (journal_read(&journal, &survey->spool, SPOOL_JOBS,
			pass_over, NULL, &ignored) == -1 ||
		    journal.unwitnessed || last <= journal.mark)
			return;
		fault(survey, "%s: it was queued, but is missing", name);
	}
}

static void
check_document(struct survey *survey, const char *name)
{
	char *text = file_read(survey->spool.fd, name, DELIVERY_LIMIT);
	json_t *document = text != NULL ? json_loads(text, 0, NULL) : NULL;

	if (text != NULL && !json_is_object(document))
		fault(survey, "%s: it is damaged", name);
	json_decref(document);
	free(text);
}

static void
check_programs(struct survey *survey)
{
	int folder = openat(survey->spool.fd, "sque", O_RDONLY | O_CLOEXEC);
	char name[SPOOL_NAME_SIZE];
	uint64_t *numbers = NULL;
	size_t count = 0;

	if (folder != -1 && spool_list(folder, "run", &numbers, &count) == -1)
		fault(survey, "sque: %s", strerror(errno));
	for (size_t i = 0; i < count; i++)
		check_document(
		    survey, spool_name(name, "sque/run", numbers[i]));
	free(numbers);
	io_close(&folder);
}

int
verb_verify(const struct task *task)
{
	struct survey survey = { .faults = 0 };
	const char *name = task->line->name;
	struct error error;

	if (account_enter(task->config, &error) == -1)
		errx(1, "%s", error.text);
	if (spool_look(&survey.spool, task->config->spool, name, &error) ==
	    -1) {
		if (errno != ENOENT)
			errx(1, "%s", error.text);
		printf("line %s has no spool yet\n", name);
		return 0;
	}
	if (survey.spool.version == 0)
		fault(&survey, "format: it is damaged, and will be made again");
	check_records(&survey);
	check_keys(&survey);
	check_each(&survey, QUEUE_PREFIX, check_deck);
	check_each(&survey, "tmp", check_output);
	check_unread_decks(&survey, check_counter(&survey));
	check_document(&survey, SPOOL_ASSIGNED);
	check_document(&survey, SPOOL_HOT);
	check_programs(&survey);
	printf("line %s: %s; decks %zu, outputs %zu, records %zu\n", name,
	    survey.faults == 0 ? "the spool is sound" : "the spool is damaged",
	    survey.decks, survey.outputs, survey.records);
	spool_close(&survey.spool);
	return survey.faults > 0;
}
