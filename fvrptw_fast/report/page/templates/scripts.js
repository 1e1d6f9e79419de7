{% for name in ("view", "board", "arrows", "labels", "choice", "links") %}
{% include name ~ ".js" %}

{% endfor %}
// Brings the plan that is in the document to life. A page that swaps its plan calls this again.
function showPlan() {
  watchMap();
  readRoutes();
  widenLines();
  choice = null;
  mark(null);
  linkToOwnMaps();
  draw();
}
