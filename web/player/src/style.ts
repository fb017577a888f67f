/** The stage's style sheet. A page may set the custom properties that it reads, and style its parts. */
export const STYLE = `
:host{display:block;height:100%;min-height:120px}
*{box-sizing:border-box}
[hidden]{display:none!important}
.stage{--ink:var(--koyuki-ink,#c9d1e6);--line:color-mix(in srgb,currentColor 24%,transparent);
display:grid;grid-template:"view view" minmax(0,1fr) "left right" auto "foot foot" auto/1fr 1fr;height:100%;
background:var(--koyuki-background,#0d1020);color:var(--ink);font:13px/1.3 var(--koyuki-font,system-ui,sans-serif);
-webkit-user-select:none;user-select:none;-webkit-tap-highlight-color:transparent}
.view{grid-area:view;position:relative;outline:0}
canvas{position:absolute;image-rendering:pixelated;outline:1px solid var(--line)}
.hint,.tip,.notice{position:absolute;left:50%;translate:-50%;width:max-content;max-width:90%;padding:6px 12px;
border-radius:4px;background:#0d1020e6;color:#fff;box-shadow:0 0 0 1px #fff4;text-align:center}
.hint{bottom:12px}
.tip{top:8px}
.notice{top:50%;translate:-50% -50%;padding:10px 18px;font-size:15px;white-space:pre-line;overflow-wrap:anywhere}
.view:focus .hint,[hidden]+.hint,.tip:empty,.notice:empty,.pad,.players{display:none}
.foot{grid-area:foot;display:flex;align-items:center;gap:12px;padding:4px 8px 4px 14px;min-height:40px}
.legend{flex:1;display:flex;flex-wrap:wrap;gap:4px 18px;margin:0;padding:0}
li{display:flex;align-items:center;gap:2px}
kbd{min-width:20px;padding:0 4px;border:1px solid var(--line);border-bottom-width:2px;border-radius:4px;
font:inherit;font-size:11px;line-height:17px;text-align:center}
kbd:last-of-type{margin-right:5px}
.bar{display:flex;margin-left:auto}
button{display:grid;place-items:center;width:36px;height:32px;padding:0;border:0;border-radius:4px;
background:none;color:inherit;cursor:pointer}
button:hover,[aria-pressed=true]{background:var(--line)}
button:focus-visible{outline:2px solid}
svg{width:16px;fill:currentColor}
.pad{grid-area:left;flex-wrap:wrap;place-content:start center;align-items:center;gap:10px;padding:12px 8px;touch-action:none}
.right{grid-area:right}
.cross{display:grid;grid:repeat(3,46px)/repeat(3,46px)}
.key{display:grid;place-items:center;min-width:64px;height:46px;padding:0 10px;border-radius:23px;background:var(--line)}
.arm{min-width:0;border-radius:9px}
.arm:after{content:"";border:7px solid transparent;border-top:0;border-bottom:9px solid}
.d1{rotate:180deg}.d2{rotate:270deg}.d3{rotate:90deg}
.down{background:var(--koyuki-accent,#ff6a4d);color:#fff}
@media(pointer:coarse){.pad:not(:empty),.players{display:flex;justify-content:center}.hint,.legend{display:none}button{width:44px;height:44px}}
@media(pointer:coarse) and (orientation:landscape){
.stage{grid-template:"left view right" minmax(0,1fr) "foot foot foot" auto/auto 1fr auto}.pad{max-width:168px;align-self:center;align-content:center;min-height:218px}}
.stage:is(.foot-over,.pad-over){position:relative;overflow:hidden}
.foot-over .foot{grid-area:auto;position:absolute;inset:0 0 auto;align-items:start;gap:0;padding:0;pointer-events:none}
.foot-over :is(.legend,.bar){background:#0d1020d9;color:#fff;opacity:0}
.foot-over .legend{position:absolute;inset:32px 0 auto;gap:2px 10px;padding:4px 8px;font-size:11px}
.foot-over .bar{pointer-events:auto}
.foot-over:hover .bar,.foot-over .bar:focus-within,.foot-over:has(.notice:not(:empty)) .bar,
.foot-over:hover:not(:focus-within) .legend,.foot-over:has(.bar:hover,.bar :focus-visible) .legend{opacity:1}
.foot-over .hint{z-index:1;bottom:4px;padding:2px 8px}
.pad-over .view{grid-area:1/1/-1/-1}
.pad-over .pad{grid-area:auto;position:absolute;bottom:0;left:0;max-width:50%;min-height:0;padding:4px;gap:4px;color:#fff;opacity:.7}
.pad-over .right{left:auto;right:0}
.pad-over .cross{grid:repeat(3,32px)/repeat(3,32px)}
.pad-over .key{height:32px;box-shadow:0 0 0 1px #0008}
.pad-over .key:not(.down){background:#0d102099}
@media(pointer:coarse){.foot-over .bar{opacity:.7}.foot-over button{width:32px;height:32px}}
`
