const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:[T ]\d\d:\d\d\S*)?/;
const YEAR_LAST = /^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})/;
const DAY_FIRST = /^(\d{1,2})(?:st|nd|rd|th|\.)?[ -](?:of )?([a-z]{3,9})\.?,?[ -](\d{4})/i;
const MONTH_FIRST = /^([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})/i;
/** What may follow a date: a remark or a new sentence, but no second date. */
const REMARK = /^(?:$|[.,;]?$|[.,;]? (?!.*\d{4})[(\p{Pd}\p{Lu}])/u;

/** The day that `typed` names, as `YYYY-MM-DD`. Throws, with the cure, if it names none or could name two. */
export function parseCalendarDay(typed: string): string {
  const text = typed.trim().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const found = readParts(text);
  if (!found || found.month === 0 || !REMARK.test(text.slice(found.length))) {
    throw new Error(`the due date "${typed}" is ambiguous or not a date. Write the day as YYYY-MM-DD.`);
  }
  const { year, month, day, swappable } = found;
  if (swappable) {
    throw new Error(
      `the due date "${typed}" is ambiguous. Write ${format(year, month, day)} or ${format(year, day, month)}.`,
    );
  }
  const result = format(year, month, day);
  if (year < 1970 || !new Date(Date.UTC(year, month - 1, day)).toISOString().startsWith(result)) {
    throw new Error(`the due date "${typed}" is not a possible day. Write the day as YYYY-MM-DD, in 1970 or later.`);
  }
  return result;
}

interface Parts {
  year: number;
  month: number;
  day: number;
  /** Of the text that was read. */
  length: number;
  /** Day and month could be the other way round. */
  swappable?: boolean;
}

function readParts(text: string): Parts | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return { year: +match[1], month: +match[2], day: +match[3], length: match[0].length };
  match = DAY_FIRST.exec(text);
  if (match) return { year: +match[3], month: monthNumber(match[2]), day: +match[1], length: match[0].length };
  match = MONTH_FIRST.exec(text);
  if (match) return { year: +match[3], month: monthNumber(match[1]), day: +match[2], length: match[0].length };
  match = YEAR_LAST.exec(text);
  if (!match) return undefined;
  const [month, day] = [+match[1], +match[2]].sort((a, b) => a - b);
  return { year: +match[3], month, day, length: match[0].length, swappable: day <= 12 && day !== month };
}

function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function format(year: number, month: number, day: number): string {
  return `${year}-${String(month).padStart(2, "0")}-${String(day).padStart(2, "0")}`;
}
