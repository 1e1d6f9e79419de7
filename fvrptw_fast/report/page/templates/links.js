// On Android, a geo: link opens the driver's own map, which may work offline. An iPhone has no such
// links, and its preview of a file runs no scripts, so the page itself holds web links.
function linkToOwnMaps() {
  if (!/Android/.test(navigator.userAgent)) return;
  for (const link of document.querySelectorAll("a[data-point]")) {
    link.href = `geo:${link.dataset.point}?q=${link.dataset.point}`;
  }
}
