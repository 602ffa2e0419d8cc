# shellcheck shell=sh
# Starts osdctl with the arguments of the script that sources this, which has set:
#   lib       the directory of the jars
#   settings  the directory of jvm.options and few-cores.options
#   archives  where class archives go; empty for the user's cache directory
# NACRE_OPTS adds JVM options to this process; NACRE_DAEMON_OPTS adds them to daemons.

die() {
  echo "osdctl: $*" >&2
  exit 1
}

java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") ||
  die "cannot find ${JAVA_HOME:+$JAVA_HOME/bin/}java; install JDK 17 or newer, or set JAVA_HOME"
case $lib in
  *:*) die "Java cannot load classes from '$lib'; move Nacre to a path without a colon" ;;
esac

# The JVM decodes arguments and file names by the locale, and Nacre's names are UTF-8.
export LC_ALL=C.UTF-8

# Daemons get the product's jars alone, since the fakes include a Security that believes any peer. ClassArchive does the
# same for the daemons that osdctl starts. The other jars go last, because an archive also fits a longer class path.
product='' testing=''
for jar in "$lib"/*.jar; do
  case ${jar##*/} in
    nacre-bench-* | nacre-simulation-* | nacre-fakes-*) testing=$testing:$jar ;;
    *) product=${product:+$product:}$jar ;;
  esac
done

# An archive is code, so it must lie where no other user can write.
private() {
  { [ -d "$1" ] || (umask 077 && mkdir -p "$1") 2>/dev/null; } &&
    [ ! -L "$1" ] && [ -O "$1" ] && [ -w "$1" ] && [ "$(stat -c %a "$1")" = 700 ]
}

if [ -z "$archives" ]; then
  archives=${XDG_CACHE_HOME:-${HOME:-/dev/null}/.cache}/nacre
  private "$archives" || archives=${TMPDIR:-/tmp}/nacre-cache-$(id -un 2>/dev/null || :)
  private "$archives" || archives=
fi

# An archive fits one JDK and one set of jars.
archive=
if [ -w "$archives" ]; then
  key=$(stat -Lc '%n %s %Y' "$java" "$lib"/*.jar | cksum)
  archive=$archives/classes-${key%% *}.jsa
fi

# A small cluster runs the common commands, and the JVM archives the classes that it loaded. All works without an
# archive, so a failure leaves an empty file, which is not tried again. The three newest archives are kept.
make_archive() (
  flock -n 9 || exit 0
  [ ! -e "$archive" ] || exit 0
  work=$archives/warmup
  rm -rf "$work"
  mkdir "$work"
  "$java" "@$settings/jvm.options" -XX:TieredStopAtLevel=1 -XX:ArchiveClassesAtExit="$work/classes.jsa" \
    -Djava.io.tmpdir="$work" -cp "$product" io.nacre.tools.ClassArchiveWarmup "$work/run" >"$archives/warmup.log" 2>&1 ||
    : >"$work/classes.jsa"
  mv "$work/classes.jsa" "$archive"
  rm -rf "$work"
  cd "$archives" && ls -t classes-*.jsa | tail -n +4 | xargs rm -f
) 9>"$archives/warmup.lock"

# The first two words of the command, without the options that may stand among them.
words=' ' count=0 skip=false
for word; do
  if $skip; then
    skip=false
    continue
  fi
  case $word in
    --cluster | --timeout) skip=true ;;
    --help | --version) words=' help ' count=2 ;;
    --sim) words=' sim ' count=2 ;;
    -*) ;;
    *) if [ $count -lt 2 ]; then words="$words$word " count=$((count + 1)); fi ;;
  esac
done
if [ -n "$archive" ] && [ ! -e "$archive" ]; then
  case $words in
    " mon run " | " osd run " | " help "* | " completion "* | " ") ;;
    # These start several JVMs, which wins the wait back.
    " demo "* | " cluster up " | " bench "*) make_archive </dev/null >/dev/null 2>&1 || : ;;
    *) (exec </dev/null >/dev/null 2>&1 && sleep 2 && make_archive) & ;;
  esac
fi

terminal=false keyboard=false
if [ -t 2 ] && [ "${TERM:-dumb}" != dumb ]; then terminal=true; fi
if [ -t 0 ]; then keyboard=true; fi

options=${NACRE_OPTS:-}
case $words in
  " mon run " | " osd run ") classes=$product ;;
  *) classes=$product$testing ;;
esac
set -- -cp "$classes" io.nacre.tools.Osdctl "$@"
case $words in
  " mon run " | " osd run ")
    options="-Xms112m -Xmn64m -XX:SurvivorRatio=3 -Xmx296m -XX:+UseTransparentHugePages -XX:+ExitOnOutOfMemoryError"
    options="$options ${NACRE_DAEMON_OPTS:-}"
    ;;
  " sim "* | " bench jmh " | " crush test ") ;;
  # These move no data, and end before the optimising compiler pays.
  " status "* | " wait "* | " cluster "* | " pool "* | " pg "* | " osd "* | " mon "* | " config "* | " recovery "* | \
    " locate "* | " stat "* | " rm "* | " help "*) options="-XX:TieredStopAtLevel=1 $options" ;;
  *) if [ "$(nproc 2>/dev/null || echo 8)" -le 4 ]; then set -- "@$settings/few-cores.options" "$@"; fi ;;
esac
if [ -s "$archive" ]; then
  set -- -XX:SharedArchiveFile="$archive" -Dnacre.archive="$archive" "$@"
fi

set -f
# shellcheck disable=SC2086 # The options are a list of words.
exec "$java" "@$settings/jvm.options" -Dnacre.terminal=$terminal -Dnacre.keyboard=$keyboard $options "$@"
