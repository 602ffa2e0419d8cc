'use strict';
// Text from the cluster enters the page only as text nodes and attribute values.

const POLL_MS = 1000;
const PATIENCE_MS = 4000;
const MAX_STRIPS = 16;
const SVG = 'http://www.w3.org/2000/svg';
const LOOKS = ['clean', 'recovering', 'waiting', 'degraded', 'peering', 'down', 'unknown'];
const HEALTH = {ok: '✓ Healthy', warn: '▲ Warning', error: '✕ Error'};
const MARKS = {ok: '● ', warn: '▲ ', error: '✕ '};

const $ = id => document.getElementById(id);
const count = n => n.toLocaleString('en-US');
const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

function bytes(n) {
  const power = Math.min(5, Math.floor(Math.log2(Math.max(1, n)) / 10));
  return power ? `${(n / 1024 ** power).toFixed(1)} ${'KMGTP'[power - 1]}iB` : `${n} B`;
}

function duration(s) {
  return s < 120 ? `${s} s` : s < 7200 ? `${Math.round(s / 60)} min` : `${(s / 3600).toFixed(1)} h`;
}

function make(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

// Both leave alone what has not changed, so that a selection survives the next poll.
function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function fill(parent, children) {
  while (parent.children.length > children.length) parent.lastElementChild.remove();
  children.forEach((child, i) => {
    const old = parent.children[i];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
}

function problem(text) {
  return make('li', '', ...text.split('`').map((part, i) => i % 2 ? make('code', '', part) : part));
}

function state(level, text) {
  return make('td', level, MARKS[level] + text);
}

function osdRow(osd) {
  const {usage} = osd;
  const used = make('td', '', '-');
  if (usage) {
    const percent = Math.floor(100 * usage.used_bytes / Math.max(1, usage.used_bytes + usage.available_bytes));
    const bar = make('i', '');
    bar.style.width = `${percent}%`;
    used.replaceChildren(make('span', 'gauge', bar), `${percent}%`);
  }
  const words = [osd.up ? 'up' : 'down', osd.in ? 'in' : 'out'];
  if (usage && usage.fullness !== 'roomy') words.push(usage.fullness.replace('_', '-'));
  const row = make('tr', '',
      make('td', '', `osd.${osd.id}`),
      state(!osd.up ? 'error' : !osd.in || words.length > 2 ? 'warn' : 'ok', words.join(', ')),
      make('td', 'number', count(osd.pgs)),
      used,
      make('td', 'number', usage ? bytes(usage.available_bytes) : '-'));
  row.title = osd.note;
  return row;
}

function monitorRow(monitor) {
  const level = {unreachable: 'error', waiting: 'warn'}[monitor.state] ?? 'ok';
  return make('tr', '', make('td', '', monitor.name), state(level, monitor.state), make('td', 'number quiet', monitor.address));
}

function strip(pool, healing) {
  const dirty = healing.dirty.reduce((sum, [from, to]) => sum + to - from, 0);
  const share = `${Math.ceil(100 * dirty / healing.cells)}% dirty`;
  const path = document.createElementNS(SVG, 'path');
  path.setAttribute('d', healing.dirty.map(([from, to]) => `M${from} 0H${to}V1H${from}z`).join(''));
  const svg = document.createElementNS(SVG, 'svg');
  svg.setAttribute('viewBox', `0 0 ${healing.cells} 1`);
  svg.setAttribute('preserveAspectRatio', 'none');
  svg.setAttribute('role', 'img');
  svg.setAttribute('aria-label', `The hash space of PG ${healing.pg}: ${share}`);
  svg.append(path);
  return make('div', 'healing',
      make('p', '',
          make('strong', '', `PG ${healing.pg}`),
          make('span', 'quiet', `${pool.name} · osd.${healing.source} → osd.${healing.target} · ${healing.method}`),
          make('span', '', `${count(healing.pushed)} pushed · ${count(healing.objects_left)} left · ${share}`)),
      svg,
      make('p', 'axis', make('span', '', healing.first), make('span', '', healing.last)));
}

function showRecovery(recovery, pools) {
  const running = pools.flatMap(pool => pool.recoveries.map(healing => [pool, healing]));
  const pending = pools.some(pool => pool.states.some(each => each.state.endsWith('recovering')));
  $('recovery').hidden = !pending && !running.length;
  $('key').hidden = !running.length;
  const eta = recovery.eta_seconds ? `, about ${duration(recovery.eta_seconds)}` : '';
  const left = `${counted(recovery.objects_left, 'object')} and ${bytes(recovery.bytes_left)} left${eta}`;
  say($('left'), recovery.objects_left ? left : 'comparing copies');
  say($('more'), running.length > MAX_STRIPS ? `${running.length - MAX_STRIPS} more: osdctl pg tree` : '');
  fill($('strips'), running.slice(0, MAX_STRIPS).map(([pool, healing]) => strip(pool, healing)));
}

// A pool may have 4,096 cells, so they are kept, and only those that change are touched.
function showPool(view, pool) {
  const [heading, grid, legend] = view.children;
  const size = pool.grid.length;
  const totals = counted(size, 'PG')
      + (pool.objects === null ? '' : ` · ${counted(pool.objects, 'object')} · ${bytes(pool.bytes)}`);
  fill(heading, [make('span', '', pool.name), make('span', 'quiet', totals)]);
  grid.className = size > 1024 ? 'grid crowd' : size > 128 ? 'grid many' : 'grid';
  if (grid.children.length !== size) grid.replaceChildren(...pool.grid.map(() => make('i', '')));
  [...grid.children].forEach((cell, i) => {
    const {look, state} = pool.states[pool.grid[i]];
    const title = `PG ${pool.id}.${i}: ${state}, on ${pool.acting[i].map(id => `osd.${id}`).join(', ') || 'no OSD'}`;
    if (cell.className !== `pg ${look}`) cell.className = `pg ${look}`;
    if (cell.title !== title) cell.title = title;
  });
  const looks = LOOKS
      .map(look => [look, pool.states.reduce((sum, each) => sum + (each.look === look ? each.pgs : 0), 0)])
      .filter(([, pgs]) => pgs > 0);
  fill(legend, looks.map(([look, pgs]) => make('span', '', make('i', `pg ${look}`), `${count(pgs)} ${look}`)));
}

function showPools(pools) {
  const views = $('pools');
  $('no-pools').hidden = pools.length > 0;
  while (views.children.length > pools.length) views.lastElementChild.remove();
  while (views.children.length < pools.length) {
    views.append(make('div', 'pool', make('h3', ''), make('div', 'grid'), make('p', 'legend')));
  }
  pools.forEach((pool, i) => showPool(views.children[i], pool));
}

function showHealth(level, text) {
  $('health').className = level;
  say($('health'), text);
  document.title = `${text} · Nacre`;
}

function show({monitor, leader, leader_url: url, cluster}) {
  $('follower').hidden = cluster !== null;
  $('cluster').hidden = cluster === null;
  if (cluster === null) {
    showHealth('quiet', 'Following');
    say($('where'), monitor);
    say($('leads'), `${leader} leads, and only the leader hears from the OSDs. `
        + (url ? 'Its page:' : 'Open the page on its machine, or run osdctl status --watch.'));
    say($('leader'), url ?? '');
    $('leader').href = url ?? '';
    return;
  }
  const {summary, pools} = cluster;
  showHealth(summary.health, leader ? HEALTH[summary.health] : '✕ No quorum');
  say($('where'), `${monitor} · epoch ${summary.epoch}`);
  $('problems').hidden = !summary.problems.length;
  $('problems').className = `card wide ${summary.health}`;
  fill($('problems'), summary.problems.map(problem));
  fill($('osds'), summary.osds.map(osdRow));
  fill($('monitors'), summary.monitors.map(monitorRow));
  showRecovery(summary.recovery, pools);
  showPools(pools);
}

let heard = new Date();

async function poll() {
  try {
    if (document.hidden) return;
    const response = await fetch('status.json', {signal: AbortSignal.timeout(PATIENCE_MS)});
    if (!response.ok) throw new Error((await response.text()).trim());
    show(await response.json());
    heard = new Date();
    $('silent').hidden = true;
    $('cluster').className = '';
  } catch (error) {
    showHealth('error', '✕ No answer');
    say($('silent'), `This monitor does not answer (${error.message}). What is shown is from ${heard.toLocaleTimeString()}.`);
    $('silent').hidden = false;
    $('cluster').className = 'stale';
  } finally {
    setTimeout(poll, POLL_MS);
  }
}

show(JSON.parse($('first').textContent));
setTimeout(poll, POLL_MS);
