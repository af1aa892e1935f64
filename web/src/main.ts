// Keeps the state. Each change of the question goes to the solver, and each reply is drawn.

import { AnswerView } from "./answer";
import { drawChart } from "./chart";
import { byId, saveFile } from "./dom";
import { drawNotes } from "./notes";
import type { Question, Reply } from "./protocol";
import { connectQuestion, drawQuestion } from "./question";
import { drawRanks } from "./ranks";
import { RuleEditor } from "./rules";
import { Solver } from "./solver";
import { connectSources } from "./sources";
import { type Actions, faultOf, isOutdated, newQuestion, type Source, type State } from "./state";
import { TableView } from "./table";
import { connectTakeaway, drawTakeaway, markedName } from "./takeaway";

/** How long after a key the question is asked, in milliseconds. */
const typingPause = 150;

let state: State = { source: { name: "", data: new Uint8Array(), origin: "file" }, question: newQuestion(), phase: "done", cells: {} };
/** The ids of the latest question, and of the first about the open file. */
let questionId = 0;
let firstId = 0;
let typing: number | undefined;

const actions: Actions = {
  change(fields, isTyping = false) {
    state.question = { ...state.question, isPatient: false, ...fields };
    // While rows are clicked, a shorter answer must not pull the table from under the pointer.
    byId("answer").style.minHeight = fields.require?.length ? `${String(byId("answer").offsetHeight)}px` : "";
    ask(isTyping ? typingPause : 0);
  },
  stop() {
    solver.send({ id: questionId, stop: true });
  },
  show(rank) {
    solver.send({ id: questionId, show: rank });
  },
  download(kind) {
    if (state.choice && !isOutdated(state)) {
      solver.send({ id: questionId, download: { rank: state.choice.rank, kind } });
    }
  },
  goToRow(number, column) {
    table.goTo(number, column);
  },
};

const current = () => state;
const solver = new Solver(receive, crash);
const table = new TableView(current, actions);
const rules = new RuleEditor(current, actions);
const answer = new AnswerView(actions);
connectQuestion(current, actions);
connectTakeaway(current, actions);
connectSources(open);
new ResizeObserver(() => { requestAnimationFrame(() => { drawChart(state); }); }).observe(byId("plot"));

function open(source: Source, question?: Partial<Question>): void {
  // A file that is opened again has most likely been corrected, and the question still stands.
  const isAgain = source.origin === "file" && state.source.origin === "file" && source.name === state.source.name;
  state = { source, question: newQuestion(isAgain ? { ...state.question, require: [], exclude: [] } : question), phase: "reading", cells: {} };
  firstId = questionId + 1;
  solver.open(source.name, source.data);
  rules.forget();
  const isFirst = byId("workspace").hidden;
  byId("welcome").hidden = true;
  byId("workspace").hidden = byId("tools").hidden = false;
  byId("open-error").textContent = "";
  byId("answer").style.minHeight = "";
  byId("file-name").textContent = source.origin === "paste" ? "Pasted cells" : source.name;
  (byId("example-menu") as HTMLSelectElement).value = source.origin === "example" ? source.name : "";
  (byId("only-chosen") as HTMLInputElement).checked = false;
  ask(0);
  if (isFirst || source.origin !== "example") {
    byId(state.question.capacity === "" ? "capacity" : "answer").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

function ask(delay: number): void {
  questionId++;
  state.phase = "reading";
  state.progress = state.downloadNotes = undefined;
  clearTimeout(typing);
  const send = () => { solver.send({ id: questionId, ask: state.question }); };
  if (delay > 0) {
    typing = setTimeout(send, delay);
  } else {
    send();
  }
  draw();
}

function receive(reply: Reply, data: Uint8Array<ArrayBuffer>): void {
  // Cells are sent only once, even if that is with a question which is outdated by now.
  if (reply.table?.cells && reply.id >= firstId) {
    state.cells = reply.table.cells;
    takeTable(reply);
  } else if (reply.id === questionId) {
    takeTable(reply);
  } else {
    return;
  }
  if (reply.id === questionId) {
    takeResults(reply, data);
  }
  draw();
}

function takeTable({ table: read }: Reply): void {
  if (!read) {
    return;
  }
  const [before, after] = [state.table?.items ?? [], read.items ?? []];
  const hasSameItems = !read.cells && before.length === after.length && before.every((position, i) => position === after[i]);
  state.table = read;
  state.failure = undefined;
  if (faultOf(state) || !hasSameItems) {
    dropAnswer();
  }
}

function dropAnswer(): void {
  state.answer = state.choice = state.ranks = state.curve = undefined;
}

/** What is still to come of the latest question. What does not come must not stay from the one before. */
let awaited = { ranks: false, curve: false };

function takeResults(reply: Reply, data: Uint8Array<ArrayBuffer>): void {
  if (reply.table) {
    state.phase = "solving";
  } else if (reply.progress) {
    state.progress = reply.progress;
  } else if (reply.answer) {
    state.answer = reply.answer;
    state.choice = reply.answer.choice;
    state.phase = reply.answer.status === "optimal" ? "ranking" : "tracing";
    awaited = { ranks: true, curve: true };
  } else if (reply.ranks) {
    state.ranks = reply.ranks;
    state.phase = "tracing";
    awaited.ranks = false;
  } else if (reply.curve) {
    state.curve = reply.curve;
    awaited.curve = false;
  } else if (reply.failure !== undefined) {
    state.failure = reply.failure;
    dropAnswer();
  } else if (reply.done) {
    state.phase = "done";
    state.ranks = awaited.ranks ? undefined : state.ranks;
    state.curve = awaited.curve ? undefined : state.curve;
  } else if (reply.choice) {
    state.choice = reply.choice;
  } else if (reply.marked) {
    const { kind, notes, error } = reply.marked;
    state.downloadNotes = error === undefined ? notes : [error];
    if (error === undefined) {
      saveFile(markedName(state, kind), data);
    }
  }
}

function crash(cause: string): void {
  state.failure = `the solver stopped: ${cause}. Change anything to try again`;
  state.phase = "done";
  dropAnswer();
  draw();
}

function draw(): void {
  byId("workspace").dataset.phase = state.phase;
  drawQuestion(state);
  rules.draw();
  answer.draw(state);
  table.draw();
  drawNotes(state, actions);
  drawRanks(state, actions);
  drawChart(state);
  drawTakeaway(state);
}
