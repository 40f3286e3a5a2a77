/* Faults of an install that would otherwise show late, or only to its users. */
#include <sys/stat.h>

#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/dialect.h>
#include <hasp/paths.h>
#include <hasp/warrant.h>

#include "haspinit.h"

static bool
all_may_read(int dirfd, const char *name)
{
	struct stat st;

	return fstatat(dirfd, name, &st, 0) == 0 && (st.st_mode & S_IROTH) != 0;
}

static bool
holds_password(const struct config *config)
{
	for (size_t i = 0; i < config->nlines; i++)
		if (*config->lines[i].line_password != '\0' ||
		    *config->lines[i].remote_password != '\0')
			return true;
	return false;
}

/* A plain `make install` over a system-wide one takes the bit away. */
static void
inspect_programs(void)
{
	char *path = paths_program("haspqer");
	struct stat st;

	if (stat(path, &st) == 0 &&
	    ((st.st_mode & S_ISUID) == 0 || st.st_uid != 0))
		warnx("warning: users cannot send, since %s is not set-uid to "
		      "root; `make install-system` sees to that",
		    path);
	else if (!warrant_is_roots(path))
		warnx("warning: others than root can replace %s", path);
	free(path);
}

/* One at a time, to tell which of them is at fault. */
static int
inspect_patterns(
    const struct config *config, const struct line *line, struct error *error)
{
	struct line trial = *line;
	struct dialect *dialect;
	struct error cause;

	for (size_t i = 0; i < line->npatterns; i++) {
		trial.patterns = &line->patterns[i];
		trial.npatterns = 1;
		if ((dialect = dialect_open(&trial, &cause)) == NULL)
			return error_set(error, "%s:%u: %s", config->path,
			    line->patterns_at[i], cause.text);
		dialect_close(dialect);
	}
	return 0;
}

/* By now the process has the account's rights over files. */
int
inspect_install(const struct config *config, struct error *error)
{
	for (size_t i = 0; i < config->nlines; i++)
		if (inspect_patterns(config, &config->lines[i], error) == -1)
			return -1;
	if (*config->account == '\0')
		return 0;
	if (faccessat(AT_FDCWD, config->path, R_OK, AT_EACCESS) == -1)
		return error_set(error,
		    "%s cannot read %s; give the file that account's group, and "
		    "mode 640",
		    config->account, config->path);
	if (holds_password(config) && all_may_read(AT_FDCWD, config->path))
		warnx("warning: users can read the passwords in %s; give the "
		      "file the group of %s, and mode 640",
		    config->path, config->account);
	if (!warrant_is_roots(config->path))
		warnx("warning: others than root can change %s, and so act as "
		      "any user",
		    config->path);
	inspect_programs();
	return 0;
}

void
inspect_line(const struct keeper *keeper)
{
	const uint64_t reserve = keeper->line->reserve;
	const uint64_t space = spool_free_space(&keeper->spool);
	const char *hazard = config_hazard(keeper->line);

	if (hazard != NULL)
		warnx("line %s: warning: %s", keeper->line->name, hazard);
	if (reserve > 0 && space <= reserve + reserve / 2)
		warnx("line %s: warning: disk space is short: %s has %" PRIu64
		      " bytes free, and the reserve is %" PRIu64,
		    keeper->line->name, keeper->spool.path, space, reserve);
	if (*keeper->config->account != '\0' &&
	    all_may_read(keeper->spool.fd, SPOOL_SIGNON))
		warnx("line %s: warning: users can read %s/" SPOOL_SIGNON
		      ", and any password in it",
		    keeper->line->name, keeper->spool.path);
}
