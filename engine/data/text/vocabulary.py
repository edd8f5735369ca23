"""Words that head columns and name months, in the languages that price files come in.

Case and accents do not matter. An underscore joins the words of a phrase.
"""

# A header takes the first role that has one of its words, so the order matters.
ROLE_WORDS = {
    "updated": """updated update revised published publication release released retrieved exported
        downloaded created modified realtime vintage aktualisiert mise_à_jour actualización""",
    "expiry": """expiry expiration expires expire exp_date expdate expirydate maturity
        last_trade_date last_trading_day last_trading_date ltd verfall verfallstag fälligkeit
        échéance vencimiento vencimento
        scadenza vervaldatum wygaśnięcia vade экспирации исполнения 到期日 最后交易日""",
    "contract": """contract contracts delivery contractmonth kontrakt liefermonat contrat livraison
        contrato contratto kontrat контракт 合约 交割月 限月""",
    "date": """date dates datetime timestamp tradedate trade_day trading_day dt asof as_of
        time_period ref_date datum handelstag stichtag fecha data tarih дата dato päivä päivämäärä
        pvm dátum tanggal ngày ημερομηνία تاريخ التاريخ 日期 日付 年月 受渡日
        날짜 일자""",
    "code": """id code codes key codigo código kod kode codice код isin cusip geoid fips ansi zip
        latitude longitude lat lon decimals unit_mult multiplier scalar coordinate 代码
        品目コード 商品コード 市場コード 코드""",
    "change": """change chg pct return returns ret variation var variación variação variazione
        veränderung änderung diff differenz verandering zmiana fark değişim изм изменение
        förändring endring ændring muutos yoy mom rendite rendement rendimiento retorno 涨跌
        前日比""",
    "volume": """volume vol tickvol turnover open_interest open_int openint openinterest oi
        quantity qty trades arrivals umsatz volumen stück stücke wolumen obrót lop hac hacim объем
        объём volym omsättning omsætning omsetning vaihto cantidad quantidade quantité 成交量 成交额
        持仓 交易量 出来高 거래량 入札量 総量 数量 取引量""",
    "previous": """prev previous prior pre vortag veille précédent anterior precedente vorige
        poprzedni önceki пред 前收 前结 昨""",
    "adjusted": "adj adjusted adjclose ajustado ajusté bereinigt rettificato",
    "settle": """settle settlement settled sett settlementprice abrechnungspreis compensation
        règlement liquidación ajuste rozliczeniowy uzlaşma расчетная 结算 清算""",
    "close": """close closing closeprice schluss schlusskurs schlusspreis clôture fermeture cierre
        fechamento fecho chiusura slot slotkoers zamknięcie zamknięcia kapanış закрытие закрытия
        закр stängning stängningskurs slutkurs sluttkurs lukkekurs luk päätös päätöskurssi záró
        zavírací penutupan κλείσιμο 收盘 收盤 收市 終値 종가""",
    "last": """last latest ltp letzter zuletzt dernier último ultimo laatste ostatnio ostatni şimdi
        son посл последняя senaste senast siste sidste seneste viimeisin terakhir 最新""",
    "open": """open opening openprice eröffn eröffnung eröffnungskurs erster ouverture ouv
        apertura
        abertura openingskoers otwarcie otwarcia açılış открытие открытия откр öppning öppen
        öppningskurs åpning åbning åben avaus nyitó pembukaan άνοιγμα 开盘 開盤 始値 시가""",
    "high": """high highest highprice max maximum hoch tageshoch höchstkurs haut máximo máxima
        massimo hoog hoogste najwyższy maks maksimum maksymalny yüksek макс максимум högst högsta
        høy høyeste høj højeste ylin tertinggi υψηλό 最高 高値 고가 高""",
    "low": """low lowest lowprice min minimum tief tagestief tiefstkurs bas mínimo mínima minimo
        laag laagste najniższy minimalny düşük мин минимум lägst lägsta lav laveste alin terendah
        χαμηλό 最低 安値 저가 低""",
    "quote": "bid ask offer spread geld brief vwap",
    "flag": """flag flags priceflag status note notes footnote footnotes comment comments remark
        remarks source sources conf confidentiality bemerkung anmerkung quelle hinweis remarque
        nota fuente fonte observaciones opmerking uwagi примечание 备注""",
    "unit": """unit units um uom currency cur ccy einheit währung unité devise unidad moneda
        unidade moeda unità valuta eenheid jednostka waluta birim единица валюта enhet 单位 币种""",
    "kind": """type pricetype pt category element measure indicator variable frequency freq region
        state province district county admin1 admin2 adm1 adm2 typ tipo categoría catégorie""",
    "price": """price prices px value values obs_value rate preis kurs wert prix cours
        valeur precio valor preço cotação cotización prezzo valore prijs koers waarde cena wartość
        fiyat değer цена курс значение pris värde verdi værdi hinta ár harga τιμή 价格 価格 가격
        プライス""",
    "subject": """market mkt commodity cm product item country area geo location city series name
        markets commodities products items countries variety grade origin
        markt produkt ware land marché produit pays mercado producto produto
        país mercato prodotto paese rynek towar kraj pazar ürün ülke рынок товар страна vara
        市场 品种 商品 产品 地区 komoditas pasar 市場 品目 시장 품목""",
    "symbol": "symbol ticker instrument security ric position nearby tenor",
    "year": """year yr yyyy jahr année annee an año ano anno jaar rok yıl год år vuosi év tahun
        έτος 年份 年度 年""",
    "quarter": "quarter qtr quartal trimestre kwartaal kwartał çeyrek квартал kvartal 季度",
    "month": """month months mon mo mm monat mois mes mês mese maand miesiąc ay месяц månad måned
        kuukausi hónap bulan seas season 月份 月""",
    "week": "week wk woche kw semaine semana settimana tydzień hafta неделя vecka uke uge 周",
    "day": "day dd tag jour día dia giorno dag dzień gün день 日",
    "time": """time period hour zeit uhrzeit zeitraum periode période heure periodo período hora ora
        tijd perioden czas godzina okres saat zaman dönem время период tid aika 时间 時間 時刻""",
}
# These name a role only when they are the whole header, since they mean other things too.
ALONE_ONLY = "data lat lon key zip an son var mo mm dd um pt cm luk land ware 高 低 年 月 日 周"
COUNTER_WORDS = "no nr n num number row index idx unnamed sl s sr lp obs 序号"
GENERIC_WORDS = "obs spot modal average avg total anom anomaly index vista us"
NAME_WORDS = "name title description series commodity titel bezeichnung libellé nombre nome"

MONTH_NAMES = """
january february march april may june july august september october november december
januar februar märz april mai juni juli august september oktober november dezember
jänner feber maerz april mai juni juli august september oktober november desember
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
januari februari maart april mei juni juli augustus september oktober november december
januari februari mrt april maj juni juli augusti setiembre oktober november december
jan febr mrz apr mai jun jul aug sept okt nov dez
januari februari marts april maj juni juli agustus september oktober november desember
styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
января февраля марта апреля мая июня июля августа сентября октября ноября декабря
січень лютий березень квітень травень червень липень серпень вересень жовтень листопад грудень
січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня
leden únor březen duben květen červen červenec srpen září říjen listopad prosinec
ledna února března dubna května června července srpna září října listopadu prosince
január február március április május június július augusztus szeptember október november december
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta syyskuuta \
lokakuuta marraskuuta joulukuuta
ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος ιούλιος αύγουστος σεπτέμβριος οκτώβριος \
νοέμβριος δεκέμβριος
一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月
djf jfm fma mam amj mjj jja jas aso son ond ndj
"""
PERIOD_WORDS = {
    "quarter": """q qtr quarter quartal t trim trimestre k kw kwartaal kwartał kv kvartal ç çeyrek
        кв квартал 季度 季""",
    "month": "m mm month monat mois mes 月 月份 월",
    "week": """w wk week woche semaine sem semana settimana tydzień hafta неделя vecka uke uge
        v u 周""",
    "half": "h s hj half semester semestre halbjahr",
}
# In a column of months or quarters, a cell with one of these stands for the whole year.
WHOLE_YEAR_WORDS = """annual annually year yearly jahr jahreswert jahresdurchschnitt annuel annuelle
    année anual año ano annuale anno jaar rok год годовое 全年 年度 年平均 연간"""
MEASURES = """kgs? kilos? g gr l lt ltr litres? liters? t mt tons? tonnes? qtl quintals? lbs? oz bu
    bushels? cwt bbl barrels? gal gallons? bags? sacks? crates? trays? heads? pieces? pcs? units?
    each dozen doz bunch bales? box m3 kwh mwh mmbtu"""
# Words that may stand in a date and add nothing to it, weekdays among them.
DATE_FILLERS = """
st nd rd th er e o a º ª de del of the ending ended end г года год r roku p prov provisional est
jj fy cy year jahr año anno 年 日 第 년 일 d y
monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so
lundi mardi mercredi jeudi vendredi samedi dimanche lun mer jeu ven sam dim
lunes martes miércoles jueves viernes sábado domingo mié jue vie sáb dom
segunda terça quarta quinta sexta feira seg ter qua qui sex
lunedì martedì mercoledì giovedì venerdì sabato domenica gio
maandag dinsdag woensdag donderdag vrijdag zaterdag zondag ma wo vr za zo
poniedziałek wtorek środa czwartek piątek sobota niedziela
pazartesi salı çarşamba perşembe cuma cumartesi pazar пн вт ср чт пт сб вс
måndag mandag tisdag tirsdag onsdag torsdag fredag lördag lørdag söndag søndag den
"""
MISSING_MARKERS = """na n/a n.a. n.a nan nat null none nil missing nd n/d n.d. n.d s/d s/c s.d.
    nq n/q n.q. nc n.c. k.a. n.v. b.d. b/d н/д нд x #n/a #nv #n/d #н/д #n/b #i/t #yok
    <na> \\n (na) (d)"""
CURRENCIES = """usd eur gbp jpy cny rmb chf cad aud nzd brl mxn ars cop clp pen inr pkr bdt lkr npr
    idr myr thb vnd php krw rub uah pln czk huf ron try tl sek nok dkk zar ngn ghs kes ksh ugx tzs
    etb egp mad xof xaf fcfa cfa aed sar sgd hkd rs rp rm kr zł kč ft lei
    руб р грн 元 円"""
MONEY_WORDS = "dollars? cents? euros? pence pounds? yen yuan rupees? reais c lcu slc eur usc 원"
CURRENCY_HEADERS = """currency cur ccy währung devise moneda moeda valuta waluta валюта 币种
    通貨 통화"""
# Whole headers, without NAMING_WORDS. Where a table has several, the earlier one counts.
COMMODITY_HEADERS = """commodity commodities cm product products item items crop prod prod_veg
    prod_ani komoditas komoditi produit produits denrée producto produto prodotto produkt ware towar
    ürün товар vara 品种 商品 产品 品目 품목 품목명 variety food foods food_item aliment
    alimento article artículo good goods cultivo"""
MARKET_HEADERS = """market markets mkt mandi marché mercado mercato markt rynek pazar pasar рынок
    市场 市場 시장 시장명 location locality city town ville ciudad cidade centre center
    site place village localité localidad marketplace market_place lieu lugar district
    county admin2 admin_2 adm2 state province provinsi region admin1 admin_1 adm1 地区 地域
    지역 area ref_area geo country pays país paese land kraj ülke страна"""
COUNTRY_HEADERS = """country countries pays país paese kraj ülke страна 国家 adm0 admin0 admin_0
    countryiso3 country_iso3 iso3 ref_area geo"""
REGION_HEADERS = """admin1 admin_1 adm1 adm_1 region région región regiao regione state province
    provincia provinsi governorate gouvernorat wilaya oblast область estado uf departamento
    département department prefecture division 省 county zone district admin2 admin_2 adm2"""
LONGITUDE_HEADERS = "longitude lon long lng longitud"
LATITUDE_HEADERS = "latitude lat latitud"
NAMING_WORDS = "name names label description desc nom nombre nome nama du de del do en time period"
FORECAST_WORDS = """forecast forecasts forecasted projected projection projections predicted
    prediction prévision prévisions pronóstico proyección previsão projeção previsione prognose
    prognoza прогноз 预测 予測 예측"""
IMPUTED_WORDS = """imputed imputation interpolated extrapolated carried_forward carry_forward
    carried_over locf filled imputé imputée interpolé imputado interpolado imputato imputiert"""
TOTAL_WORDS = """total totals sum average avg mean median min max minimum maximum change ytd count
    summe mittelwert durchschnitt moyenne promedio media média итого среднее 合计 平均"""
