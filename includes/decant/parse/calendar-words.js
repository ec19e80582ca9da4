// The words that dates are written with, in lower case.

/**
 * Each month in English, Portuguese, Spanish, French, Italian, German, Dutch, the Nordic languages, Polish, Czech,
 * Romanian, Hungarian, Turkish, Greek, Russian and Ukrainian. Any beginning of a name, from three letters, means the
 * first month that has it, so a name that begins another of its month is left out.
 */
const MONTHS = [
  `january janeiro enero janvier gennaio jänner januari tammikuuta stycznia styczeń ledna leden ianuarie január ocak
    ιανουαρίου января январь січня`,
  `february fevereiro febrero février fevrier febbraio februari februarie helmikuuta lutego luty února február şubat
    φεβρουαρίου февраля февраль лютого`,
  `march março marco marzo mars märz maerz mrz maart mrt marts maaliskuuta marca marzec března březen martie március
    μαρτίου марта березня`,
  "april abril avril aprile aprilie huhtikuuta kwietnia kwiecień dubna duben április nisan απριλίου апреля апрель квітня",
  "mayo maio maggio mei maja toukokuuta května květen május mayıs μαΐου мая май травня",
  "june junho junio juin giugno kesäkuuta czerwca czerwiec června červen čvn iunie június haziran ιουνίου июня июнь червня",
  `july julho julio juillet luglio heinäkuuta lipca lipiec července červenec čvc iulie július temmuz ιουλίου июля июль
    липня`,
  `augustus augusti agosto août aout elokuuta sierpnia sierpień srpna srpen augusztus ağustos αυγούστου августа
    серпня`,
  `september setembro septiembre setiembre septembre settembre syyskuuta września wrzesień září septembrie szeptember
    eylül σεπτεμβρίου сентября сентябрь вересня`,
  `october outubro octubre octobre ottobre oktober lokakuuta października října říjen octombrie október ekim
    οκτωβρίου октября октябрь жовтня`,
  "november novembro noviembre novembre marraskuuta listopada listopadu noiembrie kasım νοεμβρίου ноября ноябрь листопада",
  `december dezembro diciembre décembre decembre dicembre dezember desember joulukuuta grudnia grudzień prosince
    prosinec decembrie aralık δεκεμβρίου декабря декабрь грудня`,
];

/** Beginnings that two months share in one language. They come first, and mean no month. */
const AMBIGUOUS = "jui čer ιου";

/** ` january01 janeiro01 …` */
const MONTH_NUMBERS = [AMBIGUOUS, ...MONTHS]
  .flatMap((names, month) => names.split(/\s+/).map((name) => ` ${name}${String(month).padStart(2, "0")}`))
  .join("");

/** How the days of the week begin, and their short forms. */
const WEEKDAY_STEMS = `mon tue wed thu fri sat sun seg ter qua qui sex s[aá]b dom lun mar mi[eé] jue vie mer jeu ven sam
  di[emn] gio mit don fre s[oöø]n maa woe vri zat zon m[aå]n ti[rs] ons tor l[öø]r pon wto śro czw pią sob nie`;
const SHORT_WEEKDAYS = "m[aio] d[io] fr s[ao] wo vr z[ao]";

/** Abbreviations that mean one offset. CST, IST and AST each mean several, and are left out. */
const ZONES = {
  "+00:00": "z utc gmt wet",
  "+01:00": "cet mez west bst wat",
  "+02:00": "cest mesz eet sast cat",
  "+03:00": "eest msk eat trt",
  "+05:00": "pkt",
  "+07:00": "ict wib",
  "+08:00": "hkt sgt myt awst",
  "+09:00": "jst kst",
  "+09:30": "acst",
  "+10:00": "aest",
  "+10:30": "acdt",
  "+11:00": "aedt",
  "+12:00": "nzst",
  "+13:00": "nzdt",
  "-02:00": "brst",
  "-03:00": "brt art adt clst uyt",
  "-04:00": "edt clt",
  "-05:00": "est cdt cot pet",
  "-06:00": "mdt",
  "-07:00": "mst pdt",
  "-08:00": "pst akdt",
  "-09:00": "akst",
  "-10:00": "hst",
};

/** ` z=+00:00 utc=+00:00 …` */
const ZONE_OFFSETS = Object.entries(ZONES)
  .flatMap(([offset, names]) => names.split(" ").map((name) => ` ${name}=${offset}`))
  .join("");

module.exports = { MONTH_NUMBERS, SHORT_WEEKDAYS, WEEKDAY_STEMS, ZONE_OFFSETS };
