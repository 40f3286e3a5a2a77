/* Every source.  The first byte chooses one; the rest is its image. */
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/papercode.h>
#include <hasp/source.h>

#include "../support/images.h"

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

static const char *const formats[] = { "text", "asa", "raw", "pnch", "ebcdic",
	"colbin", "colbin,layout=simh,punch=026", "aws", "aws,file=2,length=4",
	"tap,all,asa", "tap,code=bcd,record=2", "3740", "3740,dataset=A", "ptp",
	"ptp,parity=none", NULL, "classic", "aws,dataset=2,all",
	"colbin,layout=cbn,file=2" };

static void
read_cards(struct source *source)
{
	struct error error;
	struct record record;

	while (source_next(source, &record, &error) == 1) {
		bool binary = (record.control & CONTROL_COLUMN_BINARY) != 0;

		if (source_kind(source) == STREAM_READER &&
		    record_trim(record.data, record.length) >
			(binary ? 2U : 1U) * CARD_COLUMNS)
			abort();
	}
}

static void
read_image(int fd, const char *format, bool list)
{
	static FILE *null;
	struct source_options options = {
		.format = format, .path = "image", .codepage = image_codepage()
	};
	struct error error;
	struct source *source;

	if (null == NULL)
		null = fopen("/dev/null", "w");
	lseek(fd, 0, SEEK_SET);
	if ((source = source_open(fd, &options, &error)) == NULL)
		return;
	if (list)
		source_list(source, null, &error);
	else
		read_cards(source);
	source_close(source);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct papercode code;
	struct error error;
	const char *format;
	int fd;

	if (size == 0)
		return 0;
	format = formats[data[0] % NITEMS(formats)];
	fd = image_file(data + 1, size - 1);
	if (format != NULL) {
		read_image(fd, format, false);
		read_image(fd, format, true);
	} else {
		papercode_read(&code, fd, "table", image_codepage(), &error);
	}
	close(fd);
	return 0;
}
