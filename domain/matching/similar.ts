/**
 * Whether at most `edits` edits turn `a` into `b`. An edit adds, removes or changes one character, or swaps two
 * neighbouring characters.
 */
export function withinEdits(a: string, b: string, edits: number): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  if (at === a.length || at === b.length) return true;
  if (edits === 0) return false;
  const after = (inA: number, inB: number): boolean => withinEdits(a.slice(at + inA), b.slice(at + inB), edits - 1);
  return after(1, 1) || after(1, 0) || after(0, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && after(2, 2));
}

/** Groups of a name and its nicknames, separated by commas. Two names count as the same if one group has both. */
const NICKNAME_GROUPS = `abigail abbie abby gail, albert al bert bertie, alexander alex alec sandy sasha xander, alexandra alex alexa lexi sandra sasha,
alfred alf alfie fred, amanda mandy, andrew andy drew, angela angie, ann anna anne annie nancy nan, anthony antonio tony, archibald archie,
arthur art, barbara barb babs, benjamin ben benny, beverly bev, catherine katherine kathryn kathleen cathy kathy kate katie kay kit kitty,
charles charlie chuck chas, charlotte charlie lottie, christine christina chris chrissy tina, christopher chris kit, cynthia cindy,
daniel dan danny, david dave davy, deborah debra deb debbie, dennis denny, dmitri dmitry dima, dolores lola, donald don donnie, dorothy dot dottie dolly,
douglas doug, edward ed eddie ned ted teddy, eleanor ellie nell nora, elizabeth elisabeth beth betsy betty eliza libby lisa liz lizzie,
emily em emmy millie, eugene gene, florence flo, frances fran frankie, francis frank frankie, francisco paco pancho, frederick fred freddie,
gabriel gabe, gerald gerry jerry, giuseppe beppe pino, gregory greg, guillermo memo, harold hal harry, helen nell lena, henry hank harry hal,
isabella isabel isabelle bella izzy, jacob jake, jacqueline jackie, james jim jimmy jamie, jeffrey geoffrey jeff geoff, jennifer jen jenny,
jessica jess jessie, johannes johann hans, john jack johnny jon, jonathan jon jonny, jose pepe, joseph joe joey, josephine jo josie, joshua josh,
judith judy, kenneth ken kenny, kimberly kim, lawrence laurence larry, leonard len lenny leo, louis lou, madeline madeleine maddie,
margaret maggie madge meg peg peggy greta, maria masha, mary mae mamie molly polly, matthew matt matty, michael mike mick mickey, mikhail misha,
nathaniel nathan nat nate, nicholas nick nicky, nicole nicola nikki, oliver ollie, olivia liv livvy, pamela pam, patricia pat patty tricia trish,
patrick pat paddy, penelope penny, peter pete, philip phillip phil pip, raymond ray, rebecca becca becky, richard dick rich richie rick ricky,
robert bob bobby rob robbie bert, ronald ron ronnie, samantha sam sammy, samuel sam sammy, sandra sandy, sarah sara sally sadie,
stephanie steph, stephen steven steve, susan susanna sue susie, teresa theresa terry tess, theodore ted teddy theo, thomas tom tommy,
timothy tim timmy, victoria vicky tori, vincent vince, virginia ginny, vladimir vlad vova, walter walt wally, william bill billy liam will willie, zachary zac zach zack`;

const GROUPS_BY_NAME = new Map<string, number[]>();
for (const [group, names] of NICKNAME_GROUPS.split(",").entries()) {
  for (const name of names.trim().split(/\s+/)) GROUPS_BY_NAME.set(name, [...(GROUPS_BY_NAME.get(name) ?? []), group]);
}

export function areNicknames(a: string, b: string): boolean {
  return GROUPS_BY_NAME.get(a)?.some((group) => GROUPS_BY_NAME.get(b)?.includes(group)) ?? false;
}
