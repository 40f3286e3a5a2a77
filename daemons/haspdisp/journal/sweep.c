#include <sys/stat.h>

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/sys.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "keyed.h"
#include "sweep.h"

#define DAY ((time_t)24 * 60 * 60)
#define SWEEP_MS (60 * 60 * 1000)

static void
age_file(int folder, const char *name, time_t oldest)
{
	struct stat st;

	if (fstatat(folder, name, &st, AT_SYMLINK_NOFOLLOW) == 0 &&
	    S_ISREG(st.st_mode) && st.st_mtime < oldest &&
	    unlinkat(folder, name, 0) == 0)
		log_note("removed job/%s, which was over %u days old", name,
		    station.config->keep_days);
}

static void
age_kept_outputs(time_t oldest)
{
	int folder = openat(station.spool.fd, "job", O_RDONLY | O_CLOEXEC);
	struct dirent **entries;
	int count = sys_scan(folder, &entries);

	for (int i = 0; i < count; i++) {
		age_file(folder, entries[i]->d_name, oldest);
		free(entries[i]);
	}
	if (count != -1)
		free(entries);
	io_close(&folder);
}

static bool
exists(const char *path)
{
	return access(path, F_OK) == 0 || errno != ENOENT;
}

void
sweep_run(void)
{
	static uint64_t sweep_at;

	if (ledger_wants_tidying(station.ledger))
		ledger_tidy(station.ledger);
	if (!loop_due(sweep_at))
		return;
	sweep_at = clock_ms() + SWEEP_MS;
	loop_wake(sweep_at);
	if (station.config->keep_days > 0)
		age_kept_outputs(time(NULL) - station.config->keep_days * DAY);
	keyed_expire();
	ledger_check_kept(station.ledger, exists);
	ledger_tidy(station.ledger);
}
