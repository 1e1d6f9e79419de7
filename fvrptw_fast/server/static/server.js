// Talks to the server, and asks for its token if it has one.
import { ask, byId } from "./dom.js";

const UNAUTHORISED = 401;

// An error with which the server has answered.
export class Refusal extends Error {}

export async function send(method, path, members) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { method, headers, body: JSON.stringify(members) }).catch(() => {
    throw new Error("The server does not answer. Your work is kept: go on once it is back.");
  });
  if (response.status === UNAUTHORISED && (await ask(byId("sign-in")))) {
    sessionStorage.setItem("token", byId("token").value);
    return send(method, path, members);
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  throw new Refusal(answer.error);
}

export async function call(name, members) {
  return (await send("POST", `page/${name}`, members)).json();
}
